import type { RunState } from '../run/state.js';
import { addTime, TIME_USES, type TimeUse } from '../run/time-spent.js';
import { startsWithoutLease } from '../task/brief.js';

/** A wait is worth a word if it is at least this long, and this part of the whole. */
const NOTABLE = { ms: 1000, share: 0.2 };

/** The times of tasks that ran in parallel are added up. `advice` names a setting that would shorten a long wait. */
export type TimeView = Record<`${TimeUse}_ms`, number> & { advice: string | null };

/** Null until the run has ended, and for a run of an earlier release. */
export function viewOfTime(run: RunState): TimeView | null {
  if (run.endedAt === null || !run.time) return null;
  const time = addTime(run.time, ...run.tasks.map(({ progress }) => progress.time));
  const total = TIME_USES.reduce((sum, use) => sum + time[use], 0);
  const isNotable = (use: TimeUse) => time[use] >= Math.max(NOTABLE.ms, total * NOTABLE.share);
  const advice = [isNotable('lease_wait') && leaseAdvice(run), isNotable('queue_wait') && queueAdvice(run)];
  const fields = Object.fromEntries(TIME_USES.map((use) => [`${use}_ms`, time[use]]));
  return { ...(fields as Omit<TimeView, 'advice'>), advice: advice.filter(Boolean).join(' ') || null };
}

function leaseAdvice(run: RunState): string | false {
  const finding = 'Much of the time went to waiting for exclusive leases.';
  if (run.context.leases !== 'optimistic') {
    return `${finding} With \`leases: optimistic\` in .doc/swarm.yaml, a task starts at once unless you declare its files.`;
  }
  const hasDeclared = run.tasks.some((task) => !startsWithoutLease(run, task));
  return hasDeclared && `${finding} A task starts at once if you do not declare its \`files\`.`;
}

function queueAdvice({ context }: RunState): string | false {
  return (
    context.priority !== 'low' &&
    `The run waited for other runs. \`limits.runs\` in .doc/swarm.yaml lets ${context.limits.runs} run at a time.`
  );
}
