// Where the time of a run went.
export const WAITS = ['lease_wait', 'agent_wait', 'queue_wait', 'person_wait'] as const;
/** `checks` includes merging, and the wait in the merge queue. `meetings` includes the role call. */
export const TIME_USES = ['agents', 'meetings', 'checks', ...WAITS] as const;
export type TimeUse = (typeof TIME_USES)[number];

/** In milliseconds. */
export type TimeSpent = Partial<Record<TimeUse, number>>;

export function addTime(...parts: (TimeSpent | undefined)[]): Required<TimeSpent> {
  const sums = TIME_USES.map((use) => [use, parts.reduce((sum, part) => sum + (part?.[use] ?? 0), 0)]);
  return Object.fromEntries(sums) as Required<TimeSpent>;
}

/** A task's `waitingOn` while it waits for a person, and not for a workflow. */
export const PERSON = 'person';

/** Returns null for a wait that the run itself records. */
export function timeUseOf({ status, waitingOn }: { status: string; waitingOn: string | null }): TimeUse | null {
  if (status === 'running') return 'agents';
  if (status === 'landing') return 'checks';
  if (waitingOn === null) return null;
  if (waitingOn === PERSON) return 'person_wait';
  return waitingOn.split('/')[1] === 'leases' ? 'lease_wait' : 'agent_wait';
}
