import { Context } from '@temporalio/activity';

/** A cancellation arrives in the reply to a heartbeat, so they are sent by the clock, whatever the process prints. */
export const HEARTBEAT_MS = 500;

/** `details` is handed to the next attempt if this one is lost. */
export async function withHeartbeats<T>(
  action: (signal: AbortSignal) => Promise<T>,
  details?: () => unknown,
): Promise<T> {
  const context = Context.current();
  const timer = setInterval(() => context.heartbeat(details?.()), HEARTBEAT_MS);
  try {
    return await action(context.cancellationSignal);
  } finally {
    clearInterval(timer);
  }
}
