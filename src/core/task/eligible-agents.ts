import { idsOf } from '../ids.js';
import type { SlotRequest } from '../scheduling/project-table.js';
import { unique } from '../text.js';
import type { TaskState } from './state.js';
import type { TaskBrief } from './task.js';

/** The intended agents for the next turn, and who takes it instead if they are busy or cannot work. */
export function eligibleAgents(
  { context, task, team, pinned, candidate }: TaskBrief,
  { keepAgent, progress, unusableAgents, failedAgents }: TaskState,
): Required<Pick<SlotRequest, 'agents' | 'standIns' | 'ifBusy'>> {
  const usable = context.agents.filter(
    ({ id }) => !idsOf(unusableAgents).includes(id) && (!pinned || id === task.agent),
  );
  const owner = keepAgent ? progress.agent : task.agent;
  const members = usable.filter(({ id }) => team.some(({ agent }) => agent === id));
  const intended = [usable.filter(({ id }) => id === owner), members].find((group) => group.length > 0) ?? usable;
  const untried = intended.filter(({ id }) => !failedAgents.includes(id));
  const agents = untried.length > 0 ? untried : intended;
  const standIns = unique([...members, ...usable]).filter((agent) => !agents.includes(agent));
  // Candidates are meant to come from different agents.
  const ifBusy = candidate !== undefined ? [] : idsOf(standIns).filter((id) => !failedAgents.includes(id));
  return { agents, standIns, ifBusy };
}
