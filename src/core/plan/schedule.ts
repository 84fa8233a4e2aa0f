import { anyOverlap } from '../paths/overlap.js';
import type { RunTask } from '../run/state.js';
import { totalSlots, type AgentProfile } from '../settings/settings.js';
import { unique } from '../text.js';
import type { PlanTask } from './schema.js';

/** Started tasks queue for leases and slots. A few queued tasks keep the agents busy, but thousands are too many. */
const QUEUED_PER_SLOT = 3;
const MAX_QUEUED_FOR_LEASES = 16;

export interface Schedule {
  agents: readonly AgentProfile[];
  /** Whether a task starts without a lease on its files. */
  isOptimistic: (task: RunTask) => boolean;
  /** See `chainLengthsOf`. Null for a run of an earlier release, whose tasks start in order and wait for their owners. */
  chainLengths: ReadonlyMap<string, number> | null;
}

/** The pending tasks whose dependencies have all landed. */
export function readyTasks(tasks: readonly RunTask[]): RunTask[] {
  const landed = new Set(tasks.filter((task) => task.status === 'landed').map((task) => task.id));
  return tasks.filter((task) => task.status === 'pending' && task.after.every((id) => landed.has(id)));
}

/** The pending tasks to start now: those whose dependencies have landed, longest chain first, up to the queue limits. */
export function tasksToStart(
  tasks: readonly RunTask[],
  { agents, isOptimistic, chainLengths }: Schedule,
  perSlot = QUEUED_PER_SLOT,
): RunTask[] {
  const ready = readyTasks(tasks);
  const capacity = capacityPerAgent(agents, perSlot);
  const started = new Set<RunTask>();
  const exclusive: RunTask[] = [];
  let teamCapacity = chainLengths ? totalSlots(agents) * perSlot : Infinity;
  let queuedForLeases = 0;

  const mustQueue = (task: RunTask) =>
    !isOptimistic(task) && exclusive.some((other) => anyOverlap(other.files, task.files));
  const capacityFor = (task: RunTask) => capacity.get(task.agent) ?? 0;
  const start = (task: RunTask, queues: boolean) => {
    if (queues) queuedForLeases++;
    else {
      capacity.set(task.agent, capacityFor(task) - 1);
      teamCapacity--;
    }
    started.add(task);
    if (!isOptimistic(task)) exclusive.push(task);
  };
  const startEach = (candidates: readonly RunTask[], hasAgent: (task: RunTask) => boolean) => {
    for (const task of candidates) {
      if (teamCapacity <= 0 || started.has(task) || !hasAgent(task)) continue;
      const queues = mustQueue(task);
      if (!queues || queuedForLeases < MAX_QUEUED_FOR_LEASES) start(task, queues);
    }
  };

  for (const task of tasks) if (task.status === 'running') start(task, mustQueue(task));
  const chainOf = ({ id }: RunTask) => chainLengths?.get(id) ?? 0;
  for (const length of unique(ready.map(chainOf)).sort((a, b) => b - a)) {
    const equals = ready.filter((task) => chainOf(task) === length);
    startEach(equals, (task) => capacityFor(task) > 0);
    if (chainLengths) startEach(equals, ({ pinned }) => !pinned);
  }
  return [...started].filter((task) => task.status === 'pending');
}

/** The key `null` is for tasks that any agent may take. */
function capacityPerAgent(agents: readonly AgentProfile[], perSlot: number): Map<string | null, number> {
  const capacity = new Map<string | null, number>(agents.map((agent) => [agent.id, agent.slots * perSlot]));
  return capacity.set(null, totalSlots(agents) * perSlot);
}

/** For each task, the number of tasks in the longest chain that waits for it. */
export function chainLengthsOf(tasks: readonly PlanTask[]): Map<string, number> {
  const dependants = new Map(tasks.map(({ id }): [string, string[]] => [id, []]));
  for (const { id, after } of tasks) for (const earlier of after) dependants.get(earlier)?.push(id);
  const lengths = new Map<string, number>();
  const measure = (id: string): number => {
    const length = lengths.get(id) ?? Math.max(-1, ...(dependants.get(id) ?? []).map(measure)) + 1;
    lengths.set(id, length);
    return length;
  };
  for (const { id } of tasks.toReversed()) measure(id);
  return lengths;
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
