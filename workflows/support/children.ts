import {
  ChildWorkflowCancellationType,
  ParentClosePolicy,
  workflowInfo,
  type ChildWorkflowOptions,
} from '@temporalio/workflow';
import { clipSummary } from './status.js';

/** However its parent ends, a child gets to save its work and give back what it holds. */
export function childOptions(workflowId: string, what: string): Omit<ChildWorkflowOptions, 'typeInfo'> {
  return {
    workflowId,
    staticSummary: clipSummary(what),
    cancellationType: ChildWorkflowCancellationType.WAIT_CANCELLATION_COMPLETED,
    parentClosePolicy: ParentClosePolicy.REQUEST_CANCEL,
    workflowTaskTimeout: workflowInfo().taskTimeoutMs,
  };
}
