import type { Overview } from '../../client/overview.js';
import { describePerson } from '../../core/people.js';
import { headline, printable } from '../../core/text.js';
import { columns, type Colors } from '../terminal.js';

export function renderOverview({ people, inbox, problems }: Overview, colors: Colors): string[] {
  const sections = [
    titled(
      'In .doc/humans.json',
      inbox.map(({ id, content, waiting_for }) => [id, content, `waiting for ${waiting_for}`]),
    ),
    titled(
      'People',
      people.map((person) => [person.id, describePerson(person)]),
    ),
    renderProblems(problems, colors),
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : []));
}

function renderProblems(problems: readonly string[], colors: Colors): string[] {
  if (problems.length === 0) return [];
  return [
    ...problems.map((problem) => colors.red(printable(problem))),
    'Until that is put right, the service goes by the last good version.',
  ];
}

function titled(title: string, rows: string[][]): string[] {
  return rows.length === 0
    ? []
    : [
        title,
        ...columns(
          rows.map((row) => row.map((cell) => headline(cell, 200))),
          '  ',
        ),
      ];
}
