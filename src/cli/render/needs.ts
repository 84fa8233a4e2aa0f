import { describeEstimate } from '../../core/budget/estimate.js';
import { taskSubject } from '../../core/ids.js';
import type { Need, Position } from '../../core/run/needs.js';
import { clip, printable } from '../../core/text.js';
import { describeTime } from '../../core/turns/failures.js';
import type { RunView } from '../../core/views/run-view.js';
import { t } from '../language.js';
import { labelled, type Colors } from '../terminal.js';

const MAX_TASKS = 40;

/** Renders everything that a person needs to answer the run's question. */
export function renderNeed(
  { kind, question, proposal, positions, plan, estimate, until }: Need,
  colors: Colors,
): string[] {
  const tasks = plan.slice(0, MAX_TASKS).map(({ id, prompt, files, after, agent, checks }): [string, string] => {
    const lists = Object.entries({ files, after, agent: agent ? [agent] : [], checks }).filter(
      ([, items]) => items.length > 0,
    );
    return [
      t(taskSubject(id)),
      [clip(prompt, 600), ...lists.map(([name, items]) => `  ${t(name)}: ${items.join(', ')}`)].join('\n'),
    ];
  });
  const [firstLine = '', ...details] = (kind === 'question' ? printable(question) : t(printable(question))).split('\n');
  return [
    colors.bold(firstLine),
    ...details,
    ...(until
      ? [
          t(
            `Without an answer, the agent goes on with its best guess at ${describeTime(Date.parse(until), Date.now())}.`,
          ),
        ]
      : []),
    ...labelled(
      [
        [t('Draft'), proposal && clip(proposal, 3000)],
        ...positions.map((each): [string, string] => [
          `${each.stance === 'for' ? t('For') : t('Against')}${each.weight > 0 ? ` (${each.weight})` : ''}`,
          describePosition(each),
        ]),
        ...tasks,
        ['', plan.length > MAX_TASKS && t(`and ${plan.length - MAX_TASKS} more`)],
        [t('Cost'), estimate && t(describeEstimate(estimate))],
      ],
      '  ',
    ),
  ];
}

export function describePosition({
  who,
  comment,
  evidence,
  would_settle,
}: Omit<Position, 'stance' | 'weight'>): string {
  const lines = [
    comment ? `${who}: ${comment}` : who,
    evidence && t(`  Evidence: ${evidence}`),
    would_settle && t(`  Would settle it: ${would_settle}`),
  ];
  return lines
    .filter(Boolean)
    .map((line) => clip(line, 1000))
    .join('\n');
}

export function commandsToResolve(
  needs: Need,
  { run, budget, budget_reached }: RunView,
): [args: string, why: string][] {
  const cancel: [string, string] = [`cancel ${run}`, 'stop here'];
  if (needs.kind === 'budget') {
    const doubled = budget_reached.map((limit) => `${limit}=${2 * (budget[limit] ?? 0) || 1}`);
    return [[`resume ${run} --budget ${doubled.join(',')}`, 'continue, up to this total'], cancel];
  }
  if (needs.kind === 'question') return [[`answer ${run} "${t('your answer')}"`, 'continue'], cancel];
  if (needs.kind === 'arrival') {
    return [
      ...needs.guests.map((guest): [string, string] => [`arrive ${run} --as ${guest}`, 'join the meeting']),
      cancel,
    ];
  }
  const approve: [string, string] =
    needs.kind === 'decision'
      ? [`approve ${run} "${t('your decision')}"`, 'continue, and pass your decision to the agents']
      : [`approve ${run}`, 'continue'];
  const edit: [string, string][] = needs.plan_file
    ? [[`approve ${run} --edit`, `change ${needs.plan_file} first`]]
    : [];
  const revise: [string, string][] = needs.plan.length > 0 ? [[`revise ${run} "…"`, 'have it planned again']] : [];
  return [approve, ...edit, ...revise, [`reject ${run}`, 'stop here']];
}
