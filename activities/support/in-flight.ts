// Work that outlives an attempt. Temporal times an attempt out when the machine sleeps or the network drops, while its
// process is still at work. The next attempt joins that work, and does not start it again.
import { Context } from '@temporalio/activity';

/** A cancellation arrives in the reply to a heartbeat, so they are sent by the clock, whatever the process prints. */
export const HEARTBEAT_MS = 500;
/** In heartbeats. If the server has disowned an attempt, the next comes at once or never. If it is out of reach, that takes longer to tell. */
const PATIENCE = { disowned: 8, outOfReach: 240 };

class Errand {
  readonly stop = new AbortController();
  readonly result: Promise<unknown>;
  attempts = 0;
  patience = PATIENCE.disowned;

  constructor(
    action: (signal: AbortSignal) => Promise<unknown>,
    readonly details?: () => unknown,
  ) {
    const waiting = setInterval(() => {
      if (this.attempts === 0 && --this.patience < 0) this.stop.abort();
    }, HEARTBEAT_MS);
    this.result = action(this.stop.signal).finally(() => clearInterval(waiting));
  }
}

const errands = new Map<string, Errand>();

/** The same for every attempt at one activity. */
export function activityKey(): string {
  const { workflowExecution, activityId } = Context.current().info;
  return [workflowExecution?.workflowId, workflowExecution?.runId, activityId].join('/');
}

/** `details` is handed to the next attempt if this process is lost. */
export async function withHeartbeats<T>(
  action: (signal: AbortSignal) => Promise<T>,
  details?: () => unknown,
): Promise<T> {
  const [context, key] = [Context.current(), activityKey()];
  context.cancellationSignal.throwIfAborted();
  const errand = errands.get(key) ?? begin(key, new Errand(action, details));
  const timer = setInterval(() => context.heartbeat(errand.details?.()), HEARTBEAT_MS);
  const cancelled = context.cancelled.catch((reason: unknown) => {
    const { timedOut, notFound, cancelRequested } = context.cancellationDetails ?? {};
    if (cancelRequested || !(timedOut || notFound)) {
      errand.stop.abort(reason);
      return errand.result;
    }
    errand.patience = notFound ? PATIENCE.disowned : PATIENCE.outOfReach;
    throw reason;
  });
  errand.attempts++;
  try {
    return (await Promise.race([errand.result, cancelled])) as T;
  } finally {
    errand.attempts--;
    clearInterval(timer);
  }
}

/** Resolves when each has saved its work. */
export async function endErrands(): Promise<void> {
  for (const { stop } of errands.values()) stop.abort();
  await Promise.allSettled([...errands.values()].map(({ result }) => result));
}

function begin(key: string, errand: Errand): Errand {
  errands.set(key, errand);
  void errand.result.catch(() => undefined).then(() => errands.delete(key));
  return errand;
}
