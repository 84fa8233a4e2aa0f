import { idsOf } from '../ids.js';
import type { RunContext } from '../run/context.js';
import { unique } from '../text.js';
import type { MeetingDefinition } from './definitions.js';
import { membersOf, type Assignment, type Member, type Role } from './roles.js';

/** Who sits in a meeting. A role that no member has is taken by an agent without a seat, as long as there is one. */
export function attendeesOf(
  { attendees: written }: MeetingDefinition,
  team: readonly Member[],
  { agents, rules: { roles } }: Pick<RunContext, 'agents' | 'rules'>,
): Member[] {
  const named = idsOf(agents).filter((id) => written.includes(id));
  const wanted = rolesAmong(written, roles);
  if (named.length + wanted.length === 0) return [...team];

  const attending: Assignment[] = [
    ...team.filter(({ agent, role }) => named.includes(agent) || wanted.includes(role)),
    ...named
      .filter((id) => !team.some(({ agent }) => agent === id))
      .map((agent) => ({ agent, role: 'developer', reason: 'the meeting names it' })),
  ];
  const spare = unique([...team.map(({ agent }) => agent), ...idsOf(agents)]).filter(
    (id) => !attending.some(({ agent }) => agent === id),
  );
  for (const role of wanted.filter((name) => !attending.some((member) => member.role === name))) {
    const agent = spare.shift();
    if (agent) attending.push({ agent, role, reason: 'stands in, since no member has this role' });
  }
  return membersOf(attending, roles);
}

export function rolesAmong(names: readonly string[], roles: readonly Role[]): string[] {
  return unique(names.map((name) => name.toLowerCase())).filter((name) => roles.some((role) => role.name === name));
}
