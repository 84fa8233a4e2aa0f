// Tracks work that outlives an activity attempt. When the machine sleeps or the network drops, Temporal times the
// attempt out while its process is still working. The next attempt joins that work instead of starting it again.
import { Context } from '@temporalio/activity';

/** A cancellation arrives in the reply to a heartbeat, so heartbeats are sent on a timer, even with no output. */
export const HEARTBEAT_MS = 500;
/**
 * How many heartbeat intervals the work waits for its next attempt. If the server no longer knows an attempt, the next
 * attempt comes immediately or never. If the server is unreachable, the next attempt can take much longer.
 */
const GRACE_HEARTBEATS = { unknownAttempt: 8, unreachable: 240 };

class InFlightActivity {
  readonly stop = new AbortController();
  readonly result: Promise<unknown>;
  attempts = 0;
  heartbeatsLeft = GRACE_HEARTBEATS.unknownAttempt;

  constructor(
    action: (signal: AbortSignal) => Promise<unknown>,
    readonly details?: () => unknown,
  ) {
    const graceTimer = setInterval(() => {
      if (this.attempts === 0 && --this.heartbeatsLeft < 0) this.stop.abort();
    }, HEARTBEAT_MS);
    this.result = action(this.stop.signal).finally(() => clearInterval(graceTimer));
  }
}

const inFlight = new Map<string, InFlightActivity>();

/** Returns a key that is the same for every attempt of one activity. */
export function activityKey(): string {
  const { workflowExecution, activityId } = Context.current().info;
  return [workflowExecution?.workflowId, workflowExecution?.runId, activityId].join('/');
}

/** The next attempt receives `details` if this process dies. */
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
    running.heartbeatsLeft = notFound ? GRACE_HEARTBEATS.unknownAttempt : GRACE_HEARTBEATS.unreachable;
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

/** Resolves when every activity has saved its work. */
export async function stopInFlightActivities(): Promise<void> {
  for (const { stop } of inFlight.values()) stop.abort();
  await Promise.allSettled([...inFlight.values()].map(({ result }) => result));
}

function register(key: string, running: InFlightActivity): InFlightActivity {
  inFlight.set(key, running);
  void running.result.catch(() => undefined).then(() => inFlight.delete(key));
  return running;
}
