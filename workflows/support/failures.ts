import {
  ApplicationFailure,
  CancellationScope,
  CancelledFailure,
  rootCause,
  TemporalFailure,
  workflowInfo,
} from '@temporalio/workflow';

export function failWith(reason: string): never {
  throw ApplicationFailure.nonRetryable(reason);
}

/** For a message to a workflow that the sender cannot do without. */
export function requireDelivered(isDelivered: boolean, receiver: string): void {
  if (!isDelivered) failWith(`the workflow ${receiver} has ended`);
}

/**
 * Returns the reason why an activity or a child failed, or the one given to `failWith`. Any other error is a bug in a
 * workflow. It is thrown again, so that Temporal suspends the workflow until the bug is fixed.
 */
export function reasonOf(error: unknown): string {
  if (!(error instanceof TemporalFailure)) throw error;
  return rootCause(error) ?? error.message;
}

/**
 * The codec turns an unsigned payload into null, so this refuses any workflow that a client started without the key.
 * Such a client can copy a signed input from a history, so the input must also match the workflow's id.
 */
export function requireSigned<Input>(
  input: Input | null | undefined,
  idOf: (input: Input) => string,
): asserts input is Input {
  if (input === null || input === undefined) failWith("the input was not signed with this project's key");
  let own;
  try {
    own = idOf(input);
  } catch {
    // The input was signed for another kind of workflow.
  }
  if (own !== workflowInfo().workflowId) failWith('the input was signed for another workflow');
}

/** Call this after a step that returns a result, and does not throw, when it is cancelled. */
export function throwIfCancelled(): void {
  if (CancellationScope.current().consideredCancelled) throw new CancelledFailure('cancelled');
}
