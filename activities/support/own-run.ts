import { Context } from '@temporalio/activity';
import { UserError } from '../../src/core/errors.js';
import { LOCAL_HOST, runOfWorkflow, workflowId } from '../../src/core/ids.js';
import type { RunContext } from '../../src/core/run/context.js';
import type { Dependencies } from '../dependencies.js';

/** The run whose workflow called the current activity. Undefined for a workflow that several runs share. */
export function callingRun(): string | undefined {
  return runOfWorkflow(Context.current().info.workflowExecution?.workflowId ?? '');
}

/**
 * A client without the key can copy a signed request from a history. So a request is valid only for its own run, and
 * only until that run finishes.
 */
export function requireOwnRun({ records, host }: Dependencies, { project, run, pass }: RunContext): void {
  const caller = `${Context.current().info.workflowExecution?.workflowId ?? ''}/`;
  const isLive = host !== LOCAL_HOST || !records.hasFinished(run, pass);
  if (!caller.startsWith(`${workflowId.run(project, run)}/`) || !isLive) {
    throw new UserError(`this request is not from run ${run}, or that run has finished`);
  }
}
