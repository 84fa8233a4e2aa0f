// The minimum that a task needs from Temporal: a child workflow, two signal round trips and two empty activities.
import {
  condition,
  defineSignal,
  executeChild,
  getExternalWorkflowHandle,
  proxyActivities,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';

const ask = defineSignal<[from: string]>('ask');
const answer = defineSignal('answer');
const { nothing } = proxyActivities<{ nothing: () => Promise<void> }>({ startToCloseTimeout: '1m' });

export async function chain(tasks: number): Promise<void> {
  setHandler(ask, (from) => getExternalWorkflowHandle(from).signal(answer));
  for (let done = 0; done < tasks; done++) await executeChild(task, { args: [workflowInfo().workflowId] });
}

export async function task(parent: string): Promise<void> {
  let answers = 0;
  setHandler(answer, () => {
    answers++;
  });
  for (const trip of [1, 2]) {
    await getExternalWorkflowHandle(parent).signal(ask, workflowInfo().workflowId);
    await condition(() => answers === trip);
    await nothing();
  }
}
