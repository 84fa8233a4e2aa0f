import { membersOf, teamByRule, type Team } from '../../src/core/meeting/roles.js';
import type { RunState } from '../../src/core/run/state.js';
import { quick, whereModelsAre } from '../support/activities.js';
import { Asker } from '../support/questioner.js';
import type { Desk } from './controller.js';

export async function chooseTeam(desk: Desk): Promise<Team> {
  const { state, context } = desk;
  const { roles } = context.rules;
  const why = whyByRule(state);
  if (why) {
    const named = context.agents.filter(({ id }) => id === state.agent);
    return { ...teamByRule(named.length > 0 ? named : context.agents, roles, why), meeting: false };
  }

  desk.waitFor('roles to be assigned');
  const { files, preferredAgent, stages } = state;
  const commit = await quick.commitToRead(context);
  const answer = await new Asker(context, desk.claims, 'run').askModel(async () => {
    const given = await whereModelsAre(context, 'Assign roles').assignRoles({
      context,
      files,
      preferredAgent,
      stages,
      commit,
    });
    desk.spend(given.usage);
    return given;
  });
  desk.claims.enter('working');
  if (!answer.reply) return teamByRule(context.agents, roles, `no model gave a usable answer: ${answer.reason}`);

  const { assignments, meeting } = answer.reply;
  const isLeftOut = preferredAgent !== null && !assignments.some(({ agent }) => agent === preferredAgent);
  const suggested = isLeftOut ? [{ agent: preferredAgent, role: 'developer', reason: 'the request suggests it' }] : [];
  return { members: membersOf([...assignments, ...suggested], roles), meeting, assignedBy: 'model', note: null };
}

/** Null if a model is to be asked. */
export function whyByRule({ kind, agent, context }: RunState): string | null {
  if (kind === 'question') return 'every agent attends';
  if (agent !== null) return 'the request names its agent';
  return context.priority === 'urgent' ? 'the request is urgent' : null;
}
