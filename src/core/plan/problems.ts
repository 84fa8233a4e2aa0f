import type { Problem } from '../errors.js';
import { idsOf } from '../ids.js';
import { producesTasks } from '../meeting/definitions.js';
import type { MeetingBrief } from '../meeting/record.js';
import { unknownName } from '../validation/suggest.js';
import type { PlanTask } from './schema.js';

/**
 * Finds repeated ids, unknown agents, unknown dependencies and cycles in a plan. `earlier` has the ids of finished
 * tasks, on which the plan may depend.
 */
export function planProblems(
  tasks: readonly PlanTask[],
  agents: readonly string[],
  earlier: readonly string[] = [],
): Problem[] {
  const ids = idsOf(tasks);
  const known = new Set([...ids, ...earlier]);
  const problems = repeatedIds('tasks', ids);
  tasks.forEach((task, index) => {
    if (task.agent !== null && !agents.includes(task.agent)) {
      problems.push({ path: ['tasks', index, 'agent'], message: unknownName('agent', task.agent, agents) });
    }
    const position = task.after.findIndex((id) => !known.has(id));
    const missing = task.after[position];
    if (missing !== undefined) {
      problems.push({ path: ['tasks', index, 'after', position], message: unknownName('task', missing, [...known]) });
    }
  });
  const cycle = findCycle(tasks);
  if (cycle) {
    const path = ['tasks', ids.indexOf(cycle[0] ?? ''), 'after'];
    problems.push({ path, message: `dependency cycle: ${cycle.join(' → ')}` });
  }
  return problems;
}

/** Ids that differ only in case count as repeated, since they would share a git ref on macOS. */
export function repeatedIds(listName: string, ids: readonly string[]): Problem[] {
  const firstUse = new Map<string, number>();
  return ids.flatMap((id, index) => {
    const first = firstUse.get(id.toLowerCase());
    if (first === undefined) firstUse.set(id.toLowerCase(), index);
    return first === undefined
      ? []
      : [{ path: [listName, index, 'id'], message: `repeated id "${id}", first used by ${listName}[${first}]` }];
  });
}

function findCycle(tasks: readonly PlanTask[]): string[] | null {
  const dependencies = new Map(tasks.map((task) => [task.id, task.after]));
  const visited = new Set<string>();
  const visiting = new Set<string>();

  function visit(id: string): string[] | null {
    if (visiting.has(id)) return [...[...visiting].slice([...visiting].indexOf(id)), id];
    if (visited.has(id)) return null;
    visiting.add(id);
    const cycle = visitAll(dependencies.get(id) ?? []);
    visiting.delete(id);
    visited.add(id);
    return cycle;
  }

  function visitAll(ids: Iterable<string>): string[] | null {
    for (const id of ids) {
      const cycle = visit(id);
      if (cycle) return cycle;
    }
    return null;
  }

  return visitAll(dependencies.keys());
}

/** The problems that would prevent a meeting's tasks from being carried out. */
export function proposalProblems({ kind, context, landed }: MeetingBrief, tasks: readonly PlanTask[]): Problem[] {
  if (!producesTasks(kind)) return [];
  return planProblems(tasks, idsOf(context.agents), idsOf(landed));
}
