import { Context } from '@temporalio/activity';
import { UserError } from '../../src/core/errors.js';
import { LOCAL_HOST, workflowId } from '../../src/core/ids.js';
import type { RunContext } from '../../src/core/run/context.js';
import type { Dependencies } from '../dependencies.js';

/** A client without the key can copy a signed order from a history. It is good only for its own run, while that lasts. */
export function requireOwnRun({ records, host }: Dependencies, { project, run, pass }: RunContext): void {
  const asker = `${Context.current().info.workflowExecution?.workflowId ?? ''}/`;
  const isLive = host !== LOCAL_HOST || !records.hasFinished(run, pass);
  if (!asker.startsWith(`${workflowId.run(project, run)}/`) || !isLive) {
    throw new UserError(`this order is not from run ${run} as it now stands`);
  }
}
