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

/**
 * The reason in a failure of an activity or child, or in one thrown by `stopWith`. Anything else is a bug in a
 * workflow and is thrown on, so that Temporal holds the workflow where it is until the bug is fixed.
 */
export function reasonOf(error: unknown): string {
  if (!(error instanceof TemporalFailure)) throw error;
  return rootCause(error) ?? error.message;
}

/**
 * The codec turns an unsigned payload into null, so this refuses whatever a client without the key started. Such a client
 * can copy a signed input from a history, but that fits its own workflow id only.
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
    // It was signed for another kind of workflow.
  }
  if (own !== workflowInfo().workflowId) failWith('the input was signed for another workflow');
}

/** For after a step that turned its own cancellation into a result. */
export function throwIfCancelled(): void {
  if (CancellationScope.current().consideredCancelled) throw new CancelledFailure('cancelled');
}
