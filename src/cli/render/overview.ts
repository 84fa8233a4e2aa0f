import type { Overview } from '../../client/index.js';
import { headline, list, printable } from '../../core/text.js';
import { describeTime } from '../../core/turns/failures.js';
import { describePerson } from '../../core/views/people.js';
import { columns, type Colors } from '../terminal.js';

export function renderOverview({ people, hosts, inbox, problems, service_error }: Overview, colors: Colors): string[] {
  const sections = [
    renderSection(
      'In .doc/humans.json',
      inbox.map(({ id, content, waiting_for }) => [id, content, `waiting for ${waiting_for}`]),
    ),
    renderSection(
      'People',
      people.map((person) => [person.id, describePerson(person)]),
    ),
    renderSection(
      'Hosts',
      hosts.map(({ id, status, agents, last_seen }) => [
        id,
        status === 'online' ? status : `silent since ${describeTime(Date.parse(last_seen), Date.now())}`,
        list(agents),
      ]),
    ),
    renderProblems(problems, colors),
    service_error ? [colors.red(printable(service_error))] : [],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : []));
}

function renderProblems(problems: readonly string[], colors: Colors): string[] {
  if (problems.length === 0) return [];
  return [
    ...problems.map((problem) => colors.red(printable(problem))),
    'Until this is fixed, the service uses the last valid version.',
  ];
}

function renderSection(title: string, rows: string[][]): string[] {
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
