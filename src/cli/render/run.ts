import prettyMilliseconds from 'pretty-ms';
import { describeUsage } from '../../core/budget/usage.js';
import { ONLY_TASK, taskLabel } from '../../core/ids.js';
import { hasEnded, type RunDelivery, type RunStatus } from '../../core/run/state.js';
import type { TaskStatus } from '../../core/task/task.js';
import { count, headline, list, printable } from '../../core/text.js';
import { findingsOf, type MeetingView, type RunView, type TaskView } from '../../core/views/run-view.js';
import { describeTimeSpent } from '../../core/views/time-text.js';
import { columns, shellQuote, type Colors } from '../terminal.js';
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
      ...(run.error ? [printable(run.error)] : []),
      ...(run.waiting_for ? [`Waiting for ${printable(run.waiting_for)}`] : []),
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
    run.notes.filter((note) => !run.needs?.question.includes(note)).map(printable),
    run.time?.advice ? [run.time.advice] : [],
    columns([
      ...(run.follows ? [['Revises', run.follows]] : []),
      ...(run.delivery ? [['Work', describeDelivery(run.delivery)]] : []),
      ...(run.time
        ? [['Time', describeTimeSpent(run.time) + (run.tasks.length > 1 ? ', added up over the tasks' : '')]]
        : []),
      ['Cost', describeUsage(run.usage)],
      ...(run.report ? [['Report', run.report]] : []),
    ]),
    columns(
      nextSteps(run).map(([args, why], index) => [
        index === 0 ? 'Next' : '',
        colors.bold(suggest(args)),
        colors.dim(why),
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
    `${elapsed(run.submitted_at, null, 1)} ago`,
    printable(run.waiting_for ? `${run.title}; waiting for ${run.waiting_for}` : run.title),
  ]);
  return columns([['RUN', 'STATUS', 'LANDED', 'DELIVERY', 'STARTED', 'WHAT'].map(colors.dim), ...rows]);
}

export function heading(run: RunView, colors: Colors): string {
  const time = elapsed(run.submitted_at, run.ended_at);
  const landed =
    run.tasks.length > 0 && !run.summary_sections.some(({ kind }) => kind === 'answer')
      ? `, ${landedCount(run)} of ${count(run.tasks.length, 'task')} landed on ${run.branch}`
      : '';
  const current = run.stages.find(({ status }) => status === 'current')?.name ?? run.stage;
  const stage = hasEnded(run) || run.stage === 'queued' ? '' : ` (${headline(current)})`;
  return `${badge(run.status, colors)}${stage}: ${colors.bold(run.run)}${landed}, ${time}`;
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
    ...(tasks.length > maxRows ? [colors.dim(`  and ${tasks.length - maxRows} more`)] : []),
  ];
}

function taskRow(task: TaskView, colors: Colors): string[] {
  const { id, status, agent, commit, attempts, collisions, started_at, ended_at, waiting_for, error } = task;
  const time = started_at ? elapsed(started_at, ended_at) : '';
  const remark = waiting_for ? `waiting for ${waiting_for}` : status === 'skipped' ? (error ?? '') : task.title;
  const repairs = [attempts > 1 && `${attempts} attempts`, collisions > 0 && count(collisions, 'collision')].filter(
    Boolean,
  );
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
    `${name} meeting`,
    outcome === 'consensus' && rounds === 0
      ? 'no finding'
      : outcome
        ? `${outcome.replace('_', ' ')}, ${count(rounds, 'round')}`
        : 'not concluded',
    minutes ?? '',
  ];
}

function explain({ id, status, error, ref, withheld }: TaskView, colors: Colors): string[] {
  const [reason = status, ...output] = printable(error ?? status).split('\n');
  return [
    `${colors.bold(taskLabel(id))}: ${reason}`,
    ...output.map((line) => colors.dim(`  │ ${line}`)),
    ...(withheld.length > 0 ? [`  Held back: ${printable(list(withheld))}`] : []),
    ...(ref ? [`  Its work is kept: git show ${ref}`] : []),
  ];
}

function nextSteps(run: RunView): [args: string, why: string][] {
  const id = run.run;
  if (run.needs && run.status === 'waiting') return commandsToResolve(run.needs, run);
  if (run.status === 'paused' && run.needs?.kind !== 'disk') return [[`resume ${id}`, 'continue']];
  if (run.tasks.some(({ taken_over_by }) => taken_over_by))
    return [[`resume ${id}`, 'end the takeover, and land the work']];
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
      `revise ${id} ${isShort ? shellQuote(unheard.content) : '"your comment"'}`,
      'have your comment acted on',
    ]);
  } else if (run.delivery === 'pending' && run.kind !== 'revert') steps.push([`revise ${id} "…"`, 'ask for changes']);
  if (run.delivery === 'pending') steps.push([`discard ${id}`, 'drop the work']);
  return steps;
}

function describeDelivery(delivery: RunDelivery): string {
  return delivery === 'pending' ? 'awaits review' : delivery;
}

function badge(status: TaskStatus | RunStatus, colors: Colors): string {
  const [symbol, color] = STATUS_STYLES[status];
  return colors[color](`${symbol} ${status}`);
}

function landedCount({ tasks }: RunView): number {
  return tasks.filter(({ status }) => status === 'landed').length;
}

function elapsed(from: string, to: string | null, unitCount = 2): string {
  const milliseconds = Math.max(0, (to ? Date.parse(to) : Date.now()) - Date.parse(from));
  if (!to && milliseconds < 1000) return '0s';
  return prettyMilliseconds(milliseconds, {
    unitCount,
    secondsDecimalDigits: to && milliseconds < 10_000 ? 1 : 0,
    subSecondsAsDecimals: true,
  });
}
