import type { Overview } from '../../client/index.js';
import { windowLength, type QuotaWindow } from '../../core/budget/quota.js';
import { count, headline, list, printable } from '../../core/text.js';
import { describeTime } from '../../core/turns/failures.js';
import { describePerson } from '../../core/views/people.js';
import { t } from '../language.js';
import { columns, type Colors } from '../terminal.js';

export function renderOverview(overview: Overview, colors: Colors): string[] {
  const { people, hosts, quotas, inbox, problems, service_error } = overview;
  const sections = [
    renderSection(
      t('In .doc/humans.json'),
      inbox.map(({ id, content, waiting_for }) => [id, content, t(`waiting for ${waiting_for}`)]),
    ),
    renderSection(
      t('People'),
      people.map((person) => [person.id, describePerson(person)]),
    ),
    renderSection(
      t('Hosts'),
      hosts.map(({ id, status, agents, last_seen }) => [
        id,
        t(status === 'online' ? status : `silent since ${describeTime(Date.parse(last_seen), Date.now())}`),
        list(agents),
      ]),
    ),
    renderSection(
      t('Remaining quota'),
      quotas.flatMap(({ agent, windows }) => windows.map((window) => [agent, ...quotaCells(window)])),
    ),
    renderProblems(problems, colors),
    service_error ? [colors.red(t(printable(service_error)))] : [],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : []));
}

function quotaCells({ remaining_percent, window_minutes, resets_at }: QuotaWindow): string[] {
  return [
    `${remaining_percent}%`,
    window_minutes ? t(`of the quota for ${describeLength(window_minutes)}`) : '',
    resets_at ? t(`resets at ${describeTime(Date.parse(resets_at), Date.now())}`) : '',
  ];
}

function describeLength(minutes: number): string {
  const { amount, unit } = windowLength(minutes);
  return { day: count(amount, 'day'), hour: count(amount, 'hour'), minute: count(amount, 'minute') }[unit];
}

function renderProblems(problems: readonly string[], colors: Colors): string[] {
  if (problems.length === 0) return [];
  return [
    ...problems.map((problem) => colors.red(t(printable(problem)))),
    t('Until this is fixed, the service uses the last valid version.'),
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
