/** Workflow ids are built like paths, so the Temporal Web UI lists a run's meetings and tasks under the run. */
export const workflowId = {
  project: (project: string) => `${project}/project`,
  leases: (project: string, branch: string) => `${project}/leases/${branch}`,
  landing: (project: string, branch: string) => `${project}/landing/${branch}`,
  run: (project: string, run: string) => `${project}/run/${run}`,
  task: ({ project, run, pass }: { project: string; run: string; pass: number }, task: string) =>
    `${project}/run/${run}/task/${inPass(task, pass)}`,
  meeting: (project: string, run: string, meeting: string) => `${project}/run/${run}/meeting/${meeting}`,
  round: (meetingWorkflow: string, round: number) => `${meetingWorkflow}/round/${round}`,
};

export const taskQueue = {
  /** Workflows, landing and records. */
  coordinator: (project: string) => project,
  /** Agent turns, which must run where the agent and its worktree are. */
  host: (project: string, host: string) => `${project}/host/${host}`,
};

/** The machine that runs the service. */
export const LOCAL_HOST = 'local';

/** The id of the task that carries out a whole request. It is not shown to people, who would take it for their branch. */
export const ONLY_TASK = 'main';

/** A task's name in a list or a log. */
export function taskLabel(id: string): string {
  return id === ONLY_TASK ? 'task' : id;
}

/** A task's name at the start of a sentence. */
export function taskSubject(id: string): string {
  return id === ONLY_TASK ? 'The task' : `Task ${id}`;
}

/** Where a task's work is saved until it lands. */
export function workRef(run: string, task: string, pass: number): string {
  return `${runRefs(run)}/${inPass(task, pass)}`;
}

interface WorkId {
  context: { project: string; run: string; pass: number };
  task: { id: string };
  candidate?: number;
}

/** Each candidate of a task has its own ref and worktree, under this name. */
export function workName({ task, candidate }: Omit<WorkId, 'context'>): string {
  return candidate === undefined ? task.id : `${task.id}+candidate-${candidate}`;
}

export function workflowIdOfWork({ context, task, candidate }: WorkId): string {
  return workflowId.task(context, task.id) + (candidate === undefined ? '' : `/candidate/${candidate}`);
}

/** Each `swarm retry` starts a pass with new names, because an earlier pass keeps its work and may still be closing. */
function inPass(task: string, pass: number): string {
  return pass > 1 ? `${task}+${pass}` : task;
}

export function runRefs(run: string): string {
  return `refs/swarm/${run}`;
}

/** Where a landed commit is kept after it was taken off the team branch because it no longer fits. */
export function setAsideRef(run: string, task: string, pass: number): string {
  return `${workRef(run, task, pass)}+set-aside`;
}

/** Where `swarm discard` keeps a run's work. */
export function discardedRef(run: string): string {
  return `${runRefs(run)}/+discarded`;
}

/** Refs that keep a run's changes as their agents wrote them, where landing merged them with other work. */
export function asWrittenRefs(run: string): string {
  return `refs/swarm-as-written/${run}`;
}

/** Where the repair of findings is kept if the task lands without it. */
export function repairRef(run: string, task: string, pass: number): string {
  return `${workRef(run, task, pass)}+repair`;
}

/** The tips that team branches had before they were rebuilt. */
export const OLD_TIP_REFS = 'refs/swarm/old-tips';

/** Refs that protect a live run's temporary commits from `git gc`. They are deleted when the run ends. */
export function inUseRefs(run: string): string {
  return `refs/swarm-in-use/${run}`;
}

/** `add-login-rate-k3f9`: the first words make it recognisable and `random` makes it unique. */
export function runId(title: string, random: string): string {
  const words = title.toLowerCase().match(/[a-z0-9]+/g) ?? ['run'];
  return [...words.slice(0, 3).map((word) => word.slice(0, 12)), random].join('-');
}

/**
 * `planning_20260304_103000_k3f9`, in UTC. The run's random suffix distinguishes meetings that open in the same second.
 */
export function meetingId(name: string, at: number, run: string): string {
  const stamp = new Date(at).toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '_');
  return `${name}_${stamp}_${run.slice(run.lastIndexOf('-') + 1)}`;
}

export function isMeetingId(text: string): boolean {
  return /_\d{8}_\d{6}(_\w+)?$/.test(text);
}

export function idsOf(items: readonly { id: string }[]): string[] {
  return items.map(({ id }) => id);
}

/** The run that a workflow belongs to; undefined for a workflow that several runs share. */
export function runOfWorkflow(id: string): string | undefined {
  return /^[^/]+\/run\/([^/]+)/.exec(id)?.[1];
}
