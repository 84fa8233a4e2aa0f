import { Link } from 'wouter';
import { pathTo } from '../../../api/pages.js';
import type { RunSummary } from '../../../core/views/run-schemas.js';
import { useShowMore } from '../../components/show-more.js';
import { TimeAgo, Section } from '../../components/page.js';
import { DeliveryBadge, StatusBadge, statusOfRun } from '../../components/status.js';
import { Badge } from '../../components/ui/badge.js';
import { CardList } from '../../components/ui/card.js';
import { Progress } from '../../components/ui/progress.js';
import { cost } from '../../lib/format.js';
import { useTranslations } from '../../stores/preferences.js';

export function RunList({ title, runs, className }: { title: string; runs: RunSummary[]; className?: string }) {
  const [shown, more] = useShowMore(runs, 20);
  if (runs.length === 0) return null;
  return (
    <Section title={title}>
      <CardList className={className}>
        {shown.map((run) => (
          <li key={run.run}>
            <Row run={run} />
          </li>
        ))}
      </CardList>
      {more}
    </Section>
  );
}

function Row({ run }: { run: RunSummary }) {
  const t = useTranslations();
  const { needs, waiting_for, error, priority, task_counts: tasks } = run;
  const subtitle = needs
    ? t.need[needs.kind]
    : waiting_for
      ? t.waitingFor(t.fromService(waiting_for))
      : error
        ? t.fromService(error)
        : run.branch;
  return (
    <Link
      href={pathTo.run(run.run)}
      className="flex flex-wrap items-center gap-x-6 gap-y-2 rounded-lg px-4 py-3 -outline-offset-2 hover:bg-foreground/3"
    >
      <div className="min-w-0 flex-1 basis-80 space-y-0.5">
        <p className="flex items-center gap-2">
          <span className="truncate font-medium">{run.title}</span>
          {run.follows !== null && <Badge>{t.runs.followUp}</Badge>}
          {priority !== 'medium' && (
            <Badge tone={priority === 'urgent' ? 'destructive' : 'neutral'}>{t.priority[priority]}</Badge>
          )}
        </p>
        <p className="flex items-center gap-2 text-muted-foreground">
          <DeliveryBadge run={run} />
          <span className="truncate">{subtitle}</span>
        </p>
      </div>
      <div className="flex items-center gap-4 text-xs text-muted-foreground max-md:w-full max-md:justify-between">
        <div className="md:w-28">
          <StatusBadge status={statusOfRun(run)} />
        </div>
        <div className="space-y-1 md:w-28">
          {tasks.all > 0 && (
            <>
              <p>{t.runs.landed(tasks.landed, tasks.all)}</p>
              <Progress share={tasks.landed / tasks.all} barClass="bg-success" />
            </>
          )}
        </div>
        <p className="text-right tabular-nums md:w-16" title={t.run.cost}>
          {cost(run.usage, t)}
        </p>
        <p className="text-right max-sm:hidden md:w-24">
          <TimeAgo time={run.ended_at ?? run.submitted_at} />
        </p>
      </div>
    </Link>
  );
}
