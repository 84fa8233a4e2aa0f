import { ONLY_TASK } from '../../core/ids.js';
import { clip, count, headline, printable } from '../../core/text.js';
import type { Finding } from '../../core/verify/findings.js';
import { candidateTable } from '../../core/views/candidate-table.js';
import { findingsOf, type RunView, type TaskView } from '../../core/views/run-view.js';
import { language, t } from '../language.js';
import { columns, keptWhole, type Colors } from '../terminal.js';

const MAX_ROWS = 20;

export function explainOpenFinding(finding: Finding & { task: string }, colors: Colors): string[] {
  const { task, title, evidence, command } = finding;
  const indented = (text: string, prefix: string) =>
    printable(text)
      .split('\n')
      .map((line) => prefix + line);
  return [
    `${colors.yellow(t('! Open finding'))}${task === ONLY_TASK ? '' : t(` in ${colors.bold(task)}`)}: ${headline(title, 200)}`,
    ...(evidence ? indented(clip(evidence, 600), '  ') : []),
    ...(command
      ? [
          t('  This command fails:'),
          ...indented(clip(command, 1500), '    ').map((line) => colors.dim(keptWhole(line))),
        ]
      : []),
  ];
}

/** How many tasks were verified, and one row for each finding that is not open. */
export function verifiedRows(run: RunView, colors: Colors): string[] {
  const verified = run.tasks.filter(({ verifier }) => verifier !== null);
  if (verified.length === 0) return [];
  const findings = findingsOf(run);
  const rows = findings
    .filter(({ status }) => status !== 'open')
    .slice(0, MAX_ROWS)
    .map(({ status, task, title, command }) => [
      status === 'unconfirmed' ? colors.dim(t(status)) : colors.green(t(status)),
      task === ONLY_TASK ? '' : task,
      headline(title, 100),
      colors.dim(command ? keptWhole(`$ ${headline(command, 60)}`) : ''),
    ]);
  const found = findings.length > 0 ? count(findings.length, 'finding') : 'no finding';
  return [
    t(`Verified ${verified.length} of ${count(run.tasks.length, 'task')}, with ${found}.`),
    ...columns(rows, '  '),
  ];
}

export function candidateRows({ id, candidates }: TaskView, colors: Colors): string[] {
  if (candidates.length === 0) return [];
  const { head, rows } = candidateTable(
    candidates.map((each) => ({ ...each, error: each.error && t(each.error) })),
    language(),
  );
  return [
    t(id === ONLY_TASK ? 'The candidates:' : `The candidates for ${colors.bold(id)}:`),
    ...columns([head.map(colors.dim), ...rows], '  '),
  ];
}
