// Work that outlives an attempt. Temporal times an attempt out when the machine sleeps or the network drops, while its
// process is still at work. The next attempt joins that work, and does not start it again.
import { Context } from '@temporalio/activity';

/** A cancellation arrives in the reply to a heartbeat, so they are sent by the clock, whatever the process prints. */
export const HEARTBEAT_MS = 500;
/** In heartbeats. If the server has disowned an attempt, the next comes at once or never. If it is out of reach, that takes longer to tell. */
const GRACE_HEARTBEATS = { disowned: 8, outOfReach: 240 };

class InFlightActivity {
  readonly stop = new AbortController();
  readonly result: Promise<unknown>;
  attempts = 0;
  heartbeatsLeft = GRACE_HEARTBEATS.disowned;

  constructor(
    action: (signal: AbortSignal) => Promise<unknown>,
    readonly details?: () => unknown,
  ) {
    const waiting = setInterval(() => {
      if (this.attempts === 0 && --this.heartbeatsLeft < 0) this.stop.abort();
    }, HEARTBEAT_MS);
    this.result = action(this.stop.signal).finally(() => clearInterval(waiting));
  }
}

const inFlight = new Map<string, InFlightActivity>();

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
  const running = inFlight.get(key) ?? register(key, new InFlightActivity(action, details));
  const timer = setInterval(() => context.heartbeat(running.details?.()), HEARTBEAT_MS);
  const cancelled = context.cancelled.catch((reason: unknown) => {
    const { timedOut, notFound, cancelRequested } = context.cancellationDetails ?? {};
    if (cancelRequested || !(timedOut || notFound)) {
      running.stop.abort(reason);
      return running.result;
    }
    running.heartbeatsLeft = notFound ? GRACE_HEARTBEATS.disowned : GRACE_HEARTBEATS.outOfReach;
    throw reason;
  });
  running.attempts++;
  try {
    return (await Promise.race([running.result, cancelled])) as T;
  } finally {
    running.attempts--;
    clearInterval(timer);
  }
}

/** Resolves when each has saved its work. */
export async function stopInFlightActivities(): Promise<void> {
  for (const { stop } of inFlight.values()) stop.abort();
  await Promise.allSettled([...inFlight.values()].map(({ result }) => result));
}

function register(key: string, running: InFlightActivity): InFlightActivity {
  inFlight.set(key, running);
  void running.result.catch(() => undefined).then(() => inFlight.delete(key));
  return running;
}
