import prettyMilliseconds from 'pretty-ms';
import { describeUsage } from '../../core/budget/usage.js';
import { ONLY_TASK } from '../../core/ids.js';
import { hasEnded, type RunDelivery, type RunStatus } from '../../core/run/state.js';
import type { TaskStatus } from '../../core/task/task.js';
import { count, headline, list, printable } from '../../core/text.js';
import { findingsOf, type MeetingView, type RunView, type TaskView } from '../../core/views/run-view.js';
import { describeTimeSpent, TIME_LABELS } from '../../core/views/time-text.js';
import { language, localDurations, t } from '../language.js';
import { columns, keptWhole, shellQuote, type Colors } from '../terminal.js';
import { taskName } from './names.js';
import { commandsToResolve, renderNeed } from './needs.js';
import { commentRows, summarySections } from './summary.js';
import { candidateRows, explainOpenFinding, verifiedRows } from './verification.js';

const MAX_TASK_ROWS = 40;
const MAX_EXPLAINED = 10;

const STATUS_STYLES: Record<
  TaskStatus | RunStatus,
  [symbol: string, color: 'green' | 'red' | 'yellow' | 'cyan' | 'dim']
> = {
  landed: ['✓', 'green'],
  completed: ['✓', 'green'],
  failed: ['✗', 'red'],
  cancelled: ['–', 'yellow'],
  skipped: ['–', 'yellow'],
  waiting: ['…', 'yellow'],
  paused: ['…', 'yellow'],
  running: ['▸', 'cyan'],
  landing: ['▸', 'cyan'],
  pending: ['·', 'dim'],
  queued: ['·', 'dim'],
};

export interface Style {
  colors: Colors;
  /** Turns `diff` into the whole command to type. */
  suggest: (args: string) => string;
}

/** Renders what landed, what failed and why, the cost, and the commands to type next. */
export function renderRun(run: RunView, { colors, suggest }: Style): string[] {
  const explained = run.tasks
    .filter(({ status, ref }) => status === 'failed' || ref !== null)
    .filter(({ ended_at, status }) => ended_at ?? status === 'failed');
  const findings = findingsOf(run);
  const sections = [
    [
      heading(run, colors),
      ...(run.error ? [t(printable(run.error))] : []),
      ...(run.waiting_for ? [t(`Waiting for ${printable(run.waiting_for)}`)] : []),
    ],
    ...findings.filter(({ status }) => status === 'open').map((finding) => explainOpenFinding(finding, colors)),
    ...summarySections(run, colors),
    columns(run.meetings.map(meetingRow), '  '),
    taskTable(
      run.needs?.plan.length ? { ...run, tasks: run.tasks.filter(({ status }) => status !== 'pending') } : run,
      colors,
      MAX_TASK_ROWS,
    ),
    ...run.tasks.slice(0, MAX_EXPLAINED).map((task) => candidateRows(task, colors)),
    verifiedRows(run, colors),
    commentRows(run, colors),
    run.needs && ['approval', 'decision', 'question'].includes(run.needs.kind) ? renderNeed(run.needs, colors) : [],
    ...explained.slice(0, MAX_EXPLAINED).map((task) => explain(task, colors)),
    run.notes.filter((note) => !run.needs?.question.includes(note)).map((note) => t(printable(note))),
    run.time?.advice ? [t(run.time.advice)] : [],
    columns([
      ...(run.follows ? [[t('Revises'), run.follows]] : []),
      ...(run.delivery ? [[t('Work'), describeDelivery(run.delivery)]] : []),
      ...(run.time
        ? [
            [
              t('Time'),
              localDurations(describeTimeSpent(run.time, TIME_LABELS[language()])) +
                (run.tasks.length > 1 ? t(', added up over the tasks') : ''),
            ],
          ]
        : []),
      [t('Cost'), t(describeUsage(run.usage))],
      ...(run.report ? [[t('Report'), run.report]] : []),
    ]),
    columns(
      nextSteps(run).map(([args, why], index) => [
        index === 0 ? t('Next') : '',
        colors.bold(suggest(args)),
        colors.dim(t(why)),
      ]),
    ),
  ];
  return sections.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}

export function renderRuns(runs: readonly RunView[], colors: Colors): string[] {
  const rows = runs.map((run) => [
    run.run,
    badge(run.status, colors),
    run.tasks.length > 0 ? `${landedCount(run)}/${run.tasks.length}` : '',
    run.delivery ? describeDelivery(run.delivery) : '',
    t(`${elapsed(run.submitted_at, null, 1)} ago`),
    printable(run.waiting_for ? t(`${run.title}; waiting for ${run.waiting_for}`) : run.title),
  ]);
  return columns([
    [t('RUN'), t('STATUS'), t('LANDED'), t('DELIVERY'), t('STARTED'), t('WHAT')].map(colors.dim),
    ...rows,
  ]);
}

export function heading(run: RunView, colors: Colors): string {
  const time = elapsed(run.submitted_at, run.ended_at);
  const landed =
    run.tasks.length > 0 && !run.summary_sections.some(({ kind }) => kind === 'answer')
      ? t(`, ${landedCount(run)} of ${count(run.tasks.length, 'task')} landed on ${run.branch}`)
      : '';
  const current = run.stages.find(({ status }) => status === 'current')?.name ?? run.stage;
  const stage = hasEnded(run) || run.stage === 'queued' ? '' : ` (${t(headline(current))})`;
  return `${badge(run.status, colors)}${stage}: ${colors.bold(run.run)}${landed}${t(`, ${time}`)}`;
}

/** If not all tasks fit, active and failed tasks are the first to get a row. */
export function taskTable({ tasks }: RunView, colors: Colors, maxRows: number): string[] {
  const displayPriority: TaskStatus[] = [
    'running',
    'landing',
    'failed',
    'waiting',
    'cancelled',
    'skipped',
    'pending',
    'landed',
  ];
  const shown = new Set(
    tasks.toSorted((a, b) => displayPriority.indexOf(a.status) - displayPriority.indexOf(b.status)).slice(0, maxRows),
  );
  const rows = tasks.filter((task) => shown.has(task)).map((task) => taskRow(task, colors));
  return [
    ...columns(rows, '  '),
    ...(tasks.length > maxRows ? [colors.dim(`  ${t(`and ${tasks.length - maxRows} more`)}`)] : []),
  ];
}

function taskRow(task: TaskView, colors: Colors): string[] {
  const { id, status, agent, commit, attempts, collisions, started_at, ended_at, waiting_for, error } = task;
  const time = started_at ? elapsed(started_at, ended_at) : '';
  const remark = waiting_for ? t(`waiting for ${waiting_for}`) : status === 'skipped' ? t(error ?? '') : task.title;
  const repairs = [
    attempts > 1 && t(`${attempts} attempts`),
    collisions > 0 && t(count(collisions, 'collision')),
  ].filter(Boolean);
  const tries = repairs.length > 0 && ended_at ? colors.dim(` (${repairs.join(', ')})`) : '';
  return [
    badge(status, colors),
    id === ONLY_TASK ? '' : id,
    agent ?? '',
    time,
    commit?.slice(0, 7) ?? '',
    printable(headline(remark, 200)) + tries,
  ];
}

function meetingRow({ name, outcome, rounds, minutes }: MeetingView): string[] {
  return [
    t(`${name} meeting`),
    outcome === 'consensus' && rounds === 0
      ? t('no finding')
      : outcome
        ? t(`${outcome.replace('_', ' ')}, ${count(rounds, 'round')}`)
        : t('not concluded'),
    minutes ?? '',
  ];
}

function explain({ id, status, error, ref, withheld }: TaskView, colors: Colors): string[] {
  const [reason = status, ...output] = printable(error ?? status).split('\n');
  return [
    `${colors.bold(taskName(id))}: ${t(reason)}`,
    ...output.map((line) => colors.dim(`  │ ${keptWhole(line)}`)),
    ...(withheld.length > 0 ? [t(`  Held back: ${printable(list(withheld))}`)] : []),
    ...(ref ? [t(`  Its work is kept: ${keptWhole(`git show ${ref}`)}`)] : []),
  ];
}

function nextSteps(run: RunView): [args: string, why: string][] {
  const id = run.run;
  if (run.needs && run.status === 'waiting') return commandsToResolve(run.needs, run);
  if (run.status === 'paused' && run.needs?.kind !== 'disk') return [[`resume ${id}`, 'continue']];
  if (run.tasks.some(({ taken_over_by }) => taken_over_by)) {
    return [[`resume ${id}`, 'end the takeover, and land the work']];
  }
  if (!hasEnded(run)) {
    return [
      [`wait ${id}`, 'follow it'],
      [`cancel ${id}`, 'stop it'],
    ];
  }
  const branch = run.branch.startsWith('swarm/') ? '' : ` --branch ${shellQuote(run.branch)}`;
  const steps: [string, string][] = [];
  if (run.status !== 'completed') steps.push([`logs ${id}`, 'see all output']);
  if (run.status !== 'completed' && run.kind !== 'revert') steps.push([`retry ${id}`, 'retry what did not land']);
  if (run.delivery === 'pending') {
    steps.push([`diff${branch}`, 'review the work'], [`apply${branch}`, 'merge it into your branch']);
  }
  const unheard = run.comments.findLast(({ status }) => status === 'unheard');
  if (unheard) {
    const isShort = headline(unheard.content, 200) === unheard.content;
    steps.push([
      `revise ${id} ${isShort ? shellQuote(unheard.content) : `"${t('your comment')}"`}`,
      'have your comment acted on',
    ]);
  } else if (run.delivery === 'pending' && run.kind !== 'revert') steps.push([`revise ${id} "…"`, 'ask for changes']);
  if (run.delivery === 'pending') steps.push([`discard ${id}`, 'drop the work']);
  return steps;
}

function describeDelivery(delivery: RunDelivery): string {
  return t(delivery === 'pending' ? 'awaits review' : delivery);
}

function badge(status: TaskStatus | RunStatus, colors: Colors): string {
  const [symbol, color] = STATUS_STYLES[status];
  return colors[color](`${symbol} ${t(status)}`);
}

function landedCount({ tasks }: RunView): number {
  return tasks.filter(({ status }) => status === 'landed').length;
}

function elapsed(from: string, to: string | null, unitCount = 2): string {
  const milliseconds = Math.max(0, (to ? Date.parse(to) : Date.now()) - Date.parse(from));
  if (!to && milliseconds < 1000) return localDurations('0s');
  return localDurations(
    prettyMilliseconds(milliseconds, {
      unitCount,
      secondsDecimalDigits: to && milliseconds < 10_000 ? 1 : 0,
      subSecondsAsDecimals: true,
    }),
  );
}
