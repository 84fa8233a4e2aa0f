import type { Problem } from '../errors.js';
import { idsOf } from '../ids.js';
import type { AgentProfile } from '../settings/settings.js';
import { unknownName } from '../validation/suggest.js';

export interface Role {
  name: string;
  weight: number;
  /** The topics that this role focuses on. */
  focus: string[];
}

export const BUILT_IN_ROLES: readonly Role[] = [
  { name: 'architect', weight: 1.5, focus: ['system design', 'choice of technology', 'performance planning'] },
  { name: 'developer', weight: 1.0, focus: ['coding', 'unit tests', 'debugging'] },
  { name: 'qa', weight: 1.2, focus: ['test cases', 'test automation', 'bug reports'] },
  { name: 'reviewer', weight: 1.3, focus: ['code review', 'security', 'performance analysis'] },
  { name: 'pm', weight: 1.5, focus: ['requirements', 'priorities', 'user stories'] },
];

export interface Assignment {
  agent: string;
  role: string;
  reason: string;
}

export interface Member extends Assignment {
  weight: number;
  focus: string[];
}

export interface Team {
  members: Member[];
  /** Whether the optional meetings are held. */
  meeting: boolean;
  assignedBy: 'model' | 'rule';
  /** Why roles were assigned by rule instead of by a model. */
  note: string | null;
}

export function assignmentProblems(
  assignments: readonly Assignment[],
  agents: readonly AgentProfile[],
  roles: readonly Role[],
): Problem[] {
  const agentIds = idsOf(agents);
  const roleNames = roles.map(({ name }) => name);
  return assignments.flatMap(({ agent, role }, index) => {
    const at = (key: string, message: string) => [{ path: ['assignments', index, key], message }];
    if (!agentIds.includes(agent)) return at('agent', unknownName('agent', agent, agentIds));
    if (!roleNames.includes(role)) return at('role', unknownName('role', role, roleNames));
    const isRepeat = assignments.findIndex((other) => other.agent === agent) < index;
    return isRepeat ? at('agent', `"${agent}" already has a role`) : [];
  });
}

export function membersOf(assignments: readonly Assignment[], roles: readonly Role[]): Member[] {
  return assignments.map((assignment) => {
    const role = roles.find(({ name }) => name === assignment.role);
    return { ...assignment, weight: role?.weight ?? 1, focus: role?.focus ?? [] };
  });
}

/**
 * Assigns roles without a model. The best matches of capability to role go first, and no role is assigned twice while
 * another role is unfilled.
 */
export function teamByRule(agents: readonly AgentProfile[], roles: readonly Role[], note: string): Team {
  const open = agents.length === 1 ? [] : roles;
  const candidates = open
    .flatMap((role) => agents.map((agent) => ({ agent: agent.id, role: role.name, ...fitOf(agent, role) })))
    .sort((a, b) => b.topicsMet - a.topicsMet);
  const chosen: Assignment[] = [];
  for (const { agent, role, fits } of candidates) {
    if (chosen.some((other) => other.agent === agent || other.role === role)) continue;
    chosen.push({ agent, role, reason: fits.length > 0 ? `capable of ${fits.join(', ')}` : 'the role was open' });
  }
  const assignments = agents.map(
    ({ id }) =>
      chosen.find(({ agent }) => agent === id) ?? { agent: id, role: 'developer', reason: 'the default role' },
  );
  return { members: membersOf(assignments, roles), meeting: agents.length > 1, assignedBy: 'rule', note };
}

/** The agent's capabilities that relate to a role, and how many of the role's topics they cover. */
function fitOf({ capabilities }: AgentProfile, role: Role): { fits: string[]; topicsMet: number } {
  const topics = [role.name, ...role.focus];
  const fits = capabilities.filter((capability) => topics.some((topic) => areRelated(capability, topic)));
  return { fits, topicsMet: topics.filter((topic) => fits.some((fit) => areRelated(fit, topic))).length };
}

/** Four letters are enough to relate "testing" to "tests" and "architecture" to "architect". */
function areRelated(a: string, b: string): boolean {
  const stems = (text: string) =>
    (text.toLowerCase().match(/[\p{L}\p{N}]{2,}/gu) ?? []).map((word) => word.slice(0, 4));
  return stems(a).some((stem) => stems(b).includes(stem));
}
