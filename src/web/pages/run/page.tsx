import { FileText, GitBranch, Timer } from 'lucide-react';
import { Link, Redirect } from 'wouter';
import { pathTo } from '../../../api/pages.js';
import { hasEnded } from '../../../core/run/state.js';
import type { RunDetail } from '../../../core/views/run-schemas.js';
import { findingsOf } from '../../../core/views/run-view.js';
import { DiffView } from '../../components/diff/diff-view.js';
import { Findings } from '../../components/findings.js';
import { LogView } from '../../components/log-view.js';
import { Markdown } from '../../components/markdown.js';
import { NeedPanel } from '../../components/need/panel.js';
import { TimeAgo, Columns, PageHeader, Tabs, TemporalLink } from '../../components/page.js';
import { Empty, Failed, WhenLoaded } from '../../components/states.js';
import { DeliveryBadge, StatusBadge, statusOfRun } from '../../components/status.js';
import { TakenOver } from '../../components/takeover.js';
import { Alert } from '../../components/ui/alert.js';
import { Badge } from '../../components/ui/badge.js';
import { Card } from '../../components/ui/card.js';
import { duration } from '../../lib/format.js';
import { useNow } from '../../lib/hooks.js';
import { useFetched, useWatch } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';
import { Actions } from './actions.js';
import { Graph } from './graph.js';
import { Lineage } from './lineage.js';
import { Sidebar } from './sidebar.js';
import { Stages } from './stages.js';
import { Summary } from './summary.js';
import { Timeline } from './timeline.js';

export function RunPage({ run: name, tab = 'plan' }: { run: string; tab?: string }) {
  return (
    <WhenLoaded isPage data={useWatch('run', { run: name })}>
      {(run) => (run.run === name ? <Run run={run} tab={tab} /> : <Redirect replace to={pathTo.run(run.run)} />)}
    </WhenLoaded>
  );
}

function Run({ run, tab }: { run: RunDetail; tab: string }) {
  const t = useTranslations();
  const { needs, waiting_for, error } = run;
  const meeting = run.meetings.at(-1);
  return (
    <>
      <PageHeader title={run.title} badge={<StatusBadge status={statusOfRun(run)} />} actions={<Actions run={run} />}>
        <DeliveryBadge run={run} />
        {run.priority !== 'medium' && <Badge>{t.priority[run.priority]}</Badge>}
        <span className="inline-flex min-w-0 items-center gap-1 wrap-anywhere">
          <GitBranch className="size-3.5 shrink-0" />
          {run.branch}
        </span>
        <Elapsed run={run} />
        <TimeAgo time={run.submitted_at} />
        <TemporalLink url={run.temporal_url} />
      </PageHeader>
      <div className="space-y-2 empty:hidden">
        <Lineage run={run} />
        <Stages run={run} />
        {waiting_for && !needs && (
          <p className="wrap-anywhere text-muted-foreground">{t.waitingFor(t.fromService(waiting_for))}</p>
        )}
      </div>
      {error && <Alert>{t.fromService(error)}</Alert>}
      <Summary run={run} offersReview={tab !== 'changes'} />
      {run.tasks.map((task) => task.taken_over_by !== null && <TakenOver key={task.id} run={run.run} task={task} />)}
      {needs && (
        <NeedPanel run={run.run} need={needs} waitingFor={waiting_for}>
          {meeting && ['approval', 'decision', 'arrival'].includes(needs.kind) && (
            <Link href={pathTo.meeting(run.run, meeting.id)} className="text-active underline">
              {t.need.toMeeting}
            </Link>
          )}
        </NeedPanel>
      )}
      <Findings run={run.run} findings={findingsOf(run)} />
      <Columns side={tab !== 'changes' && <Sidebar run={run} />}>
        <Tabs base={pathTo.run(run.run)} tabs={t.run.tabs} current={tab} />
        <Tab run={run} tab={tab} />
      </Columns>
    </>
  );
}

function Tab({ run, tab }: { run: RunDetail; tab: string }) {
  const t = useTranslations();
  switch (tab) {
    case 'plan':
      return <Graph run={run} />;
    case 'timeline':
      return <Timeline run={run.run} isLive={!hasEnded(run)} />;
    case 'changes':
      return <DiffView run={run.run} version={run.tasks.filter(({ status }) => status === 'landed').length} />;
    case 'log':
      return <LogView run={run.run} />;
    case 'report':
      return run.report ? <Report run={run} /> : <Empty icon={FileText} title={t.run.noReport} />;
    default:
      return <Failed isMissing />;
  }
}

function Report({ run }: { run: RunDetail }) {
  return (
    <WhenLoaded data={useFetched((api) => api.report({ run: run.run }), run.ended_at)}>
      {({ markdown }) => (
        <Card>
          <Markdown text={markdown.replace(/^---\n[^]*?\n---\n/, '')} />
        </Card>
      )}
    </WhenLoaded>
  );
}

function Elapsed({ run }: { run: RunDetail }) {
  const t = useTranslations();
  const now = useNow(run.ended_at ? null : 1000);
  return (
    <span className="inline-flex items-center gap-1 tabular-nums">
      <Timer className="size-3.5" />
      {duration((run.ended_at ? Date.parse(run.ended_at) : now) - Date.parse(run.submitted_at), t)}
    </span>
  );
}
