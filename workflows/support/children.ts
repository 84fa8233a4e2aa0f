import {
  ChildWorkflowCancellationType,
  ParentClosePolicy,
  workflowInfo,
  type ChildWorkflowOptions,
} from '@temporalio/workflow';
import { clipSummary } from './status.js';

/** However its parent ends, a child gets the time to save its work and release what it holds. */
export function childOptions(workflowId: string, what: string): Omit<ChildWorkflowOptions, 'typeInfo'> {
  return {
    workflowId,
    staticSummary: clipSummary(what),
    cancellationType: ChildWorkflowCancellationType.WAIT_CANCELLATION_COMPLETED,
    parentClosePolicy: ParentClosePolicy.REQUEST_CANCEL,
    workflowTaskTimeout: workflowInfo().taskTimeoutMs,
  };
}
