import { FileDiff, Reply } from 'lucide-react';
import { Link } from 'wouter';
import { pathTo } from '../../../api/pages.js';
import type { SummaryKind, SummarySection } from '../../../core/summary/summary.js';
import type { RunView } from '../../../core/views/run-view.js';
import { Markdown } from '../../components/markdown.js';
import { Section, TABS_ID, TaskLink } from '../../components/page.js';
import { useShowMore } from '../../components/show-more.js';
import { Button } from '../../components/ui/button.js';
import { Card } from '../../components/ui/card.js';
import { cn } from '../../lib/cn.js';
import { useTranslations } from '../../stores/preferences.js';
import { useRevise } from '../../stores/revise.js';

const CAVEATS: SummaryKind[] = ['open_findings', 'unheard', 'not_done'];

export function Summary({ run, offersReview }: { run: RunView; offersReview: boolean }) {
  const t = useTranslations().summary;
  if (run.summary_sections.length === 0) return null;
  return (
    <Section title={t.title}>
      <Card className="space-y-3">
        {run.summary_sections.map((section) => (
          <Part key={section.kind} run={run} section={section} />
        ))}
        {offersReview && run.delivery === 'pending' && (
          <Button asChild variant="outline">
            <Link
              href={`${pathTo.run(run.run)}/changes`}
              onClick={() => document.getElementById(TABS_ID)?.scrollIntoView()}
            >
              <FileDiff />
              {t.review}
            </Link>
          </Button>
        )}
      </Card>
    </Section>
  );
}

function Part({ run, section: { kind, items } }: { run: RunView; section: SummarySection }) {
  const t = useTranslations();
  const [shown, more] = useShowMore(items, 6);
  return (
    <div className="gap-4 max-sm:space-y-1 sm:grid sm:grid-cols-[12rem_minmax(0,1fr)]">
      <h3 className={cn('leading-relaxed font-semibold', CAVEATS.includes(kind) && 'text-attention')}>
        {t.summary.headings[kind]}
      </h3>
      <div className="space-y-2">
        <ul className={cn('space-y-1', items.length > 1 && 'list-disc pl-4')}>
          {shown.map(({ task, text }, index) => (
            <li key={index}>
              <div className="flex flex-wrap items-baseline gap-x-2">
                {task !== null && <TaskLink run={run.run} task={task} />}
                <Markdown text={t.fromSummary(text)} />
              </div>
            </li>
          ))}
        </ul>
        {more}
        {kind === 'unheard' && run.kind !== 'revert' && <SendUnheard run={run} />}
      </div>
    </div>
  );
}

function SendUnheard({ run: { run, comments } }: { run: RunView }) {
  const t = useTranslations().summary;
  const { isBusy, revise } = useRevise();
  const content = comments.flatMap((comment) => (comment.status === 'unheard' ? comment.content : [])).join('\n\n');
  return (
    <Button variant="outline" isBusy={isBusy} onClick={() => revise({ run, content })}>
      <Reply />
      {t.sendUnheard}
    </Button>
  );
}
