import type { ReactNode } from 'react';
import { pathTo } from '../../../api/pages.js';
import { ONLY_TASK } from '../../../core/ids.js';
import type { TaskDetail } from '../../../core/views/run-schemas.js';
import { DiffView } from '../../components/diff/diff-view.js';
import { Findings } from '../../components/findings.js';
import { LogView } from '../../components/log-view.js';
import { Markdown } from '../../components/markdown.js';
import { CodeList, Columns, PageHeader, Section, Tabs, TaskLink, TemporalLink } from '../../components/page.js';
import { Failed, WhenLoaded } from '../../components/states.js';
import { StatusBadge } from '../../components/status.js';
import { TakenOver, TakeoverOffer } from '../../components/takeover.js';
import { Alert } from '../../components/ui/alert.js';
import { Card } from '../../components/ui/card.js';
import { cost, duration } from '../../lib/format.js';
import { useWatch } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';
import { Candidates } from './candidates.js';
import { OpenQuestion, Questions } from './questions.js';

export function TaskPage({ run, task: id, tab = 'log' }: { run: string; task: string; tab?: string }) {
  const t = useTranslations();
  return (
    <WhenLoaded isPage data={useWatch('task', { run, task: id })}>
      {(task) => (
        <>
          <PageHeader title={task.title} within={run} badge={<StatusBadge status={task.status} />}>
            {id !== ONLY_TASK && <span className="font-mono wrap-anywhere">{id}</span>}
            {task.started_at && task.ended_at && (
              <span>{duration(Date.parse(task.ended_at) - Date.parse(task.started_at), t)}</span>
            )}
            <TemporalLink url={task.temporal_url} />
          </PageHeader>
          {task.waiting_for && (
            <p className="wrap-anywhere text-muted-foreground">{t.waitingFor(t.fromService(task.waiting_for))}</p>
          )}
          {task.error && <Alert>{t.fromService(task.error)}</Alert>}
          <OpenQuestion run={run} task={id} />
          <TakenOver run={run} task={task} />
          <Candidates candidates={task.candidates} />
          <Findings run={run} findings={task.findings} />
          <Columns side={tab !== 'diff' && <Sidebar run={run} task={task} />}>
            <Tabs base={pathTo.task(run, id)} tabs={t.task.tabs} current={tab} />
            {tab === 'log' && <LogView run={run} task={id} />}
            {tab === 'checks' && <LogView run={run} task={id} checks />}
            {tab === 'diff' && <DiffView run={run} task={id} version={`${task.status} ${task.attempts}`} />}
            {!Object.hasOwn(t.task.tabs, tab) && <Failed isMissing />}
          </Columns>
        </>
      )}
    </WhenLoaded>
  );
}

function Sidebar({ run, task }: { run: string; task: TaskDetail }) {
  const t = useTranslations();
  const codes = (items: string[]) => items.length > 0 && <CodeList items={items} />;
  const dependencies = task.after.map((id) => <TaskLink key={id} run={run} task={id} />);
  const facts: [string, ReactNode][] = [
    [t.task.agent, task.agent],
    [t.task.verifier, task.verifier],
    [t.task.attempts, task.attempts],
    [t.run.cost, task.started_at && cost(task.usage, t)],
    [t.task.after, dependencies.length > 0 && dependencies],
    [t.task.files, codes(task.files.map((path) => (path === '**' ? t.team.everything : path)))],
    [t.task.checks, codes(task.checks)],
    [t.task.withheld, codes(task.withheld)],
    [t.task.commit, task.commit && codes([task.commit.slice(0, 10)])],
    [t.task.saved, task.ref && codes([task.ref])],
  ];
  const texts = [
    [t.task.prompt, task.prompt === task.title ? '' : task.prompt],
    [t.task.summary, task.summary],
  ] as const;
  return (
    <>
      <dl className="grid grid-cols-[5.5rem_minmax(0,1fr)] gap-x-3 gap-y-2.5 rounded-lg border bg-card p-3">
        {facts
          .filter(([, value]) => Boolean(value))
          .map(([label, value]) => (
            <div key={label} className="contents">
              <dt className="text-muted-foreground">{label}</dt>
              <dd className="flex flex-wrap items-baseline gap-x-2 wrap-anywhere">{value}</dd>
            </div>
          ))}
      </dl>
      <TakeoverOffer run={run} task={task} />
      <Questions questions={task.questions} />
      {texts.map(
        ([title, text]) =>
          text && (
            <Section key={title} title={title}>
              {/* Markdown would join the labelled lines of a reply into one paragraph. */}
              <Card tabIndex={0} className="max-h-96 overflow-y-auto p-3 [&_p]:whitespace-pre-line">
                <Markdown text={text} />
              </Card>
            </Section>
          ),
      )}
    </>
  );
}
