import { Sparkles } from 'lucide-react';
import { addUsage } from '../../../core/budget/usage.js';
import { hasEnded, needsPerson } from '../../../core/run/state.js';
import type { ProjectView } from '../../../core/views/project-schemas.js';
import type { RunSummary } from '../../../core/views/run-schemas.js';
import { PageHeader, Section } from '../../components/page.js';
import { Empty, Skeleton } from '../../components/states.js';
import { Alert } from '../../components/ui/alert.js';
import { CardList } from '../../components/ui/card.js';
import { cn } from '../../lib/cn.js';
import { cost, costInDetail } from '../../lib/format.js';
import { useTranslations } from '../../stores/preferences.js';
import { useSession } from '../../stores/session.js';
import { RunList } from './run-list.js';

export function RunsPage() {
  const t = useTranslations();
  const { runs, project } = useSession();
  if (!runs) return <Skeleton />;
  const waiting = runs.filter(needsPerson);
  const active = runs.filter((run) => !needsPerson(run) && !hasEnded(run));
  const awaitsReview = (run: RunSummary) => hasEnded(run) && run.delivery === 'pending';
  const toReview = runs.filter(awaitsReview);
  return (
    <>
      <PageHeader title={t.runs.title} />
      {project && project.problems.length > 0 && (
        <Alert title={t.runs.problems}>{project.problems.map(t.fromService).join('\n')}</Alert>
      )}
      {runs.length > 0 && (
        <SummaryTiles runs={runs} waiting={waiting.length} active={active.length} toReview={toReview.length} />
      )}
      <RunList title={t.runs.needYou} runs={waiting} className="border-highlight/70 bg-highlight/8" />
      <Inbox entries={project?.inbox ?? []} />
      <RunList title={t.runs.active} runs={active} />
      <RunList title={t.runs.toReview} runs={toReview} />
      <RunList title={t.runs.ended} runs={runs.filter((run) => hasEnded(run) && !awaitsReview(run))} />
      {runs.length === 0 && <Empty icon={Sparkles} title={t.runs.empty} hint={t.runs.emptyHint} />}
    </>
  );
}

function SummaryTiles({
  runs,
  waiting,
  active,
  toReview,
}: { runs: RunSummary[] } & Record<'waiting' | 'active' | 'toReview', number>) {
  const t = useTranslations();
  const usage = addUsage(...runs.map((run) => run.usage));
  const tiles = [
    { label: t.runs.active, value: active },
    { label: t.runs.needYou, value: waiting, className: waiting > 0 && 'text-attention' },
    { label: t.runs.toReview, value: toReview },
    { label: t.runs.cost, value: cost(usage, t), note: costInDetail(usage, t) },
  ];
  return (
    <dl className="grid grid-cols-2 gap-3 sm:grid-cols-4">
      {tiles.map(({ label, value, note, className }) => (
        <div key={label} className="rounded-lg border bg-card px-4 py-3">
          <dt className="text-muted-foreground">{label}</dt>
          <dd className="flex flex-wrap items-baseline gap-x-2">
            <span className={cn('text-2xl font-semibold tabular-nums', className)}>{value}</span>
            {note && <span className="text-xs text-muted-foreground">{note}</span>}
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Inbox({ entries }: { entries: ProjectView['inbox'] }) {
  const t = useTranslations();
  if (entries.length === 0) return null;
  return (
    <Section title={t.runs.inbox}>
      <CardList>
        {entries.map(({ content, waiting_for }, index) => (
          <li key={index} className="px-4 py-3 wrap-anywhere">
            <p className="font-medium">{content}</p>
            <p className="text-muted-foreground">{t.waitingFor(t.fromService(waiting_for))}</p>
          </li>
        ))}
      </CardList>
    </Section>
  );
}
