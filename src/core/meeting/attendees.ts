import { idsOf } from '../ids.js';
import type { RunContext } from '../run/context.js';
import { unique } from '../text.js';
import type { MeetingDefinition } from './definitions.js';
import { membersOf, type Assignment, type Member, type Role } from './roles.js';

/**
 * The attendees of a meeting. If no member has a required role, an agent that is not yet attending takes it, if any.
 */
export function attendeesOf(
  { attendees: written, kind }: MeetingDefinition,
  team: readonly Member[],
  { agents, limits, rules: { roles } }: Pick<RunContext, 'agents' | 'limits' | 'rules'>,
): Member[] {
  const named = idsOf(agents).filter((id) => written.includes(id));
  const wanted = rolesAmong(written, roles);
  if (named.length + wanted.length === 0) {
    return kind === 'review' && limits.reviewers ? reviewersFirst(team).slice(0, limits.reviewers) : [...team];
  }

  const attending: Assignment[] = [
    ...team.filter(({ agent, role }) => named.includes(agent) || wanted.includes(role)),
    ...named
      .filter((id) => !team.some(({ agent }) => agent === id))
      .map((agent) => ({ agent, role: 'developer', reason: "the meeting's definition lists this agent" })),
  ];
  const spare = unique([...team.map(({ agent }) => agent), ...idsOf(agents)]).filter(
    (id) => !attending.some(({ agent }) => agent === id),
  );
  for (const role of wanted.filter((name) => !attending.some((member) => member.role === name))) {
    const agent = spare.shift();
    if (agent) attending.push({ agent, role, reason: 'takes this role because no member has it' });
  }
  return membersOf(attending, roles);
}

function reviewersFirst(team: readonly Member[]): Member[] {
  const rank = ({ role }: Member) => ['qa', 'reviewer'].indexOf(role);
  return team.toSorted((a, b) => rank(b) - rank(a));
}

export function rolesAmong(names: readonly string[], roles: readonly Role[]): string[] {
  return unique(names.map((name) => name.toLowerCase())).filter((name) => roles.some((role) => role.name === name));
}
