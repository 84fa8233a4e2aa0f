import { membersOf, teamByRule, type Team } from '../../src/core/meeting/roles.js';
import type { RunState } from '../../src/core/run/state.js';
import { localActivities, modelActivities } from '../support/activities.js';
import { Questioner } from '../support/questioner.js';
import type { RunController } from './controller.js';

export async function chooseTeam(controller: RunController): Promise<Team> {
  const { state, context } = controller;
  const { roles } = context.rules;
  const skipReason = reasonToSkipModel(state);
  if (skipReason) {
    const named = context.agents.filter(({ id }) => id === state.agent);
    return { ...teamByRule(named.length > 0 ? named : context.agents, roles, skipReason), meeting: false };
  }

  controller.waitFor('roles to be assigned');
  const { files, preferredAgent, stages } = state;
  const commit = await localActivities.commitToRead(context);
  const answer = await new Questioner(context, controller.slots, 'run').askModel(async () => {
    const given = await modelActivities(context, 'Assign roles').assignRoles({
      context,
      files,
      preferredAgent,
      stages,
      commit,
    });
    controller.addOverhead(given.usage);
    return given;
  });
  controller.slots.setPhase('working');
  if (!answer.reply) return teamByRule(context.agents, roles, `no model gave a usable answer: ${answer.reason}`);

  const { assignments, meeting } = answer.reply;
  const isLeftOut = preferredAgent !== null && !assignments.some(({ agent }) => agent === preferredAgent);
  const suggested = isLeftOut ? [{ agent: preferredAgent, role: 'developer', reason: 'the request suggests it' }] : [];
  return { members: membersOf([...assignments, ...suggested], roles), meeting, assignedBy: 'model', note: null };
}

/** Returns null if a model should assign the roles. */
export function reasonToSkipModel({ kind, agent, context }: RunState): string | null {
  if (kind === 'question') return 'every agent attends';
  if (agent !== null) return 'the request names its agent';
  if ((context.bestOf ?? 1) > 1) return 'several agents each do the whole request';
  return context.priority === 'urgent' ? 'the request is urgent' : null;
}
