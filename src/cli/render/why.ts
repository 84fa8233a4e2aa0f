import type { Reason, Why } from '../../client/query/why.js';
import { clip, printable } from '../../core/text.js';
import { t } from '../language.js';
import { labelled, type Colors } from '../terminal.js';
import { describePosition } from './needs.js';

export function renderWhy({ path, line, text, reasons }: Why, colors: Colors): string[] {
  return [
    `${colors.bold(printable(line === null ? path : `${path}:${line}`))}${text === null ? '' : `  ${printable(text.trim())}`}`,
    ...(reasons.length === 0
      ? ['', t('This line is not committed.')]
      : reasons.flatMap((reason) => ['', ...labelled(factsOf(reason))])),
  ];
}

function factsOf(reason: Reason): [string, string | false | null][] {
  const { commit, subject, author, date, only_on, run, task, agent, request, origin, prompt, summary, meetings } =
    reason;
  const head: [string, string] = [
    t('Commit'),
    `${commit.slice(0, 7)} ${subject} (${date.slice(0, 10)}${only_on ? t(`, only on ${only_on} so far`) : ''})`,
  ];
  if (run === null) return [head, [t('Author'), t(`${author}; Swarm did not land this commit`)]];
  return [
    head,
    [t('Task'), `${task ?? ''}${prompt && prompt !== request ? `: ${clip(prompt, 600)}` : ''}`],
    ['Agent', `${agent ?? ''}${summary ? `: ${clip(summary, 600)}` : ''}`],
    ...reason.findings.map(({ status, title, command }): [string, string] => [
      t('Finding'),
      `${t(status)}: ${title}${command ? `\n$ ${clip(command, 600)}` : ''}`,
    ]),
    [t('Run'), request === null ? t(`${run}, whose record is not here; whoever ran it can commit .doc/reports/`) : run],
    [
      t('Request'),
      request && clip(request, 1000) + (origin ? t(`\n(${origin.from}, ${origin.request} in humans.json)`) : ''),
    ],
    ...meetings.flatMap(({ name, outcome, minutes, proposal, dissent, decision }): [string, string | null][] => [
      [t('Meeting'), `${name}: ${t(outcome ?? 'not concluded')}${minutes ? `; ${minutes}` : ''}`],
      [t('Decision'), proposal && clip(proposal, 1500)],
      ...dissent.map((position): [string, string] => [t('Dissent'), describePosition(position)]),
      [
        t('A person'),
        decision &&
          t(`${decision.from} ${decision.approved ? 'approved' : 'rejected'} it`) +
            (decision.reason && `: ${decision.reason}`),
      ],
    ]),
  ];
}
