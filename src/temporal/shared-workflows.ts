// The workflows that all runs share. The first caller that needs one starts it.
import type { WorkflowStartOptions } from '@temporalio/client';
import { taskQueue, workflowId } from '../core/ids.js';
import { clip } from '../core/text.js';
import { WORKFLOW_TASK_TIMEOUT } from './connection.js';

export interface SharedWorkflow {
  type: string;
  id: string;
  summary: string;
  input: object;
}

export const sharedWorkflow = {
  project: (project: string): SharedWorkflow => ({
    type: 'projectWorkflow',
    id: workflowId.project(project),
    summary: "The queue of runs, and the agents' slots",
    input: { project },
  }),
  leases: (project: string, branch: string): SharedWorkflow => ({
    type: 'leasesWorkflow',
    id: workflowId.leases(project, branch),
    summary: `File leases on ${branch}`,
    input: { project, branch },
  }),
  landing: (project: string, branch: string): SharedWorkflow => ({
    type: 'landingWorkflow',
    id: workflowId.landing(project, branch),
    summary: `The merge queue of ${branch}`,
    input: { project, branch },
  }),
};

export function startOptions(project: string, { id, summary, input }: SharedWorkflow): WorkflowStartOptions {
  return {
    workflowId: id,
    args: [input],
    staticSummary: clip(summary, 100),
    taskQueue: taskQueue.coordinator(project),
    workflowIdConflictPolicy: 'USE_EXISTING',
    workflowTaskTimeout: WORKFLOW_TASK_TIMEOUT,
  };
}
