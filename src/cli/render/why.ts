import type { Reason, Why } from '../../client/query/why.js';
import { clip, printable } from '../../core/text.js';
import { labelled, type Colors } from '../terminal.js';
import { describePosition } from './needs.js';

export function renderWhy({ path, line, text, reasons }: Why, colors: Colors): string[] {
  return [
    `${colors.bold(printable(line === null ? path : `${path}:${line}`))}${text === null ? '' : `  ${printable(text.trim())}`}`,
    ...(reasons.length === 0
      ? ['', 'This line is not committed.']
      : reasons.flatMap((reason) => ['', ...labelled(factsOf(reason))])),
  ];
}

function factsOf(reason: Reason): [string, string | false | null][] {
  const { commit, subject, author, date, only_on, run, task, agent, request, origin, prompt, summary, meetings } =
    reason;
  const head: [string, string] = [
    'Commit',
    `${commit.slice(0, 7)} ${subject} (${date.slice(0, 10)}${only_on ? `, only on ${only_on} so far` : ''})`,
  ];
  if (run === null) return [head, ['Author', `${author}; Swarm did not land this commit`]];
  return [
    head,
    ['Task', `${task ?? ''}${prompt && prompt !== request ? `: ${clip(prompt, 600)}` : ''}`],
    ['Agent', `${agent ?? ''}${summary ? `: ${clip(summary, 600)}` : ''}`],
    ...reason.findings.map(({ status, title, command }): [string, string] => [
      'Finding',
      `${status}: ${title}${command ? `\n$ ${clip(command, 600)}` : ''}`,
    ]),
    ['Run', request === null ? `${run}, whose record is not here; whoever ran it can commit .doc/reports/` : run],
    [
      'Request',
      request && clip(request, 1000) + (origin ? `\n(${origin.from}, ${origin.request} in humans.json)` : ''),
    ],
    ...meetings.flatMap(({ name, outcome, minutes, proposal, dissent, decision }): [string, string | null][] => [
      ['Meeting', `${name}: ${outcome ?? 'not concluded'}${minutes ? `; ${minutes}` : ''}`],
      ['Decision', proposal && clip(proposal, 1500)],
      ...dissent.map((position): [string, string] => ['Dissent', describePosition(position)]),
      [
        'A person',
        decision &&
          `${decision.from} ${decision.approved ? 'approved' : 'rejected'} it${decision.reason && `: ${decision.reason}`}`,
      ],
    ]),
  ];
}
