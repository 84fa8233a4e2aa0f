import { anyOverlap } from '../paths/overlap.js';
import type { RunTask } from '../run/state.js';
import type { AgentProfile } from '../settings/settings.js';

/** Started tasks queue for leases and slots. A few queued tasks keep the agents busy, but thousands are too many. */
const QUEUED_PER_SLOT = 3;
const MAX_QUEUED_FOR_LEASES = 16;

/** The pending tasks to start now: those whose dependencies have landed, up to the queue limits. */
export function tasksToStart(
  tasks: readonly RunTask[],
  agents: readonly AgentProfile[],
  perSlot = QUEUED_PER_SLOT,
): RunTask[] {
  const landed = new Set(tasks.filter((task) => task.status === 'landed').map((task) => task.id));
  const ready = tasks.filter((task) => task.status === 'pending' && task.after.every((id) => landed.has(id)));
  const capacity = capacityPerAgent(agents, perSlot);
  const started: RunTask[] = [];
  let queuedForLeases = 0;

  const mustQueue = (task: RunTask) => started.some((other) => anyOverlap(other.files, task.files));
  const capacityFor = (task: RunTask) => capacity.get(task.agent) ?? 0;
  const start = (task: RunTask, queues: boolean) => {
    if (queues) queuedForLeases++;
    else capacity.set(task.agent, capacityFor(task) - 1);
    started.push(task);
  };

  for (const task of tasks) if (task.status === 'running') start(task, mustQueue(task));
  for (const task of ready) {
    if (capacityFor(task) <= 0) continue;
    const queues = mustQueue(task);
    if (!queues || queuedForLeases < MAX_QUEUED_FOR_LEASES) start(task, queues);
  }
  return started.filter((task) => task.status === 'pending');
}

/** The key `null` is for tasks that any agent may take. */
function capacityPerAgent(agents: readonly AgentProfile[], perSlot: number): Map<string | null, number> {
  const capacity = new Map<string | null, number>(agents.map((agent) => [agent.id, agent.slots * perSlot]));
  const total = [...capacity.values()].reduce((sum, each) => sum + each, 0);
  return capacity.set(null, total);
}

/** Marks as skipped every pending task that depends, however indirectly, on `failed`. */
export function skipDependants(tasks: readonly RunTask[], failed: string): RunTask[] {
  const skipped: RunTask[] = [];
  const causes = [failed];
  for (const cause of causes) {
    for (const task of tasks) {
      if (task.status !== 'pending' || !task.after.includes(cause)) continue;
      task.status = 'skipped';
      task.progress.error = `depends on ${failed}, which did not land`;
      skipped.push(task);
      causes.push(task.id);
    }
  }
  return skipped;
}
