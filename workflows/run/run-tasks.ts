import { CancellationScope, condition, isCancellation, patched, startChild } from '@temporalio/workflow';
import { ONLY_TASK, workflowId } from '../../src/core/ids.js';
import { WHOLE_REPOSITORY } from '../../src/core/paths/normalize.js';
import { chainLengthsOf, skipDependants, tasksToStart, type Schedule } from '../../src/core/plan/schedule.js';
import type { RunState, RunTask } from '../../src/core/run/state.js';
import { briefFor, startsWithoutLease } from '../../src/core/task/brief.js';
import { newTaskState } from '../../src/core/task/state.js';
import type { TaskResult } from '../../src/core/task/task.js';
import { headline, list, unique } from '../../src/core/text.js';
import { newVerification } from '../../src/core/verify/state.js';
import { localActivities } from '../support/activities.js';
import { childOptions } from '../support/children.js';
import { shouldContinueAsNew } from '../support/continue-as-new.js';
import { reasonOf, throwIfCancelled } from '../support/failures.js';
import { logStep } from '../support/status.js';
import { taskWorkflow } from '../task/task.js';
import type { BaselineChecks } from './baseline-checks.js';
import type { RunController } from './controller.js';

const HEAD_START = '1s';

/**
 * Runs each pending task as a child workflow once its dependencies have landed. When the history grows long, it waits
 * for the started tasks and returns, because children cannot follow their parent through continue-as-new.
 */
export async function runTasks(controller: RunController, baseline: BaselineChecks): Promise<void> {
  const { state, context } = controller;
  await findUndeclaredFiles(state);
  await localActivities.saveRun(state);

  const schedule: Schedule = {
    agents: context.agents,
    isOptimistic: (task) => startsWithoutLease(state, task),
    chainLengths: patched('longest-chain-first') ? chainLengthsOf(state.tasks) : null,
  };
  const scope = CancellationScope.current();
  const running = () => state.tasks.filter(({ status }) => status === 'running').map(({ id }) => id);
  const showRunning = () =>
    controller.waitFor(
      running()[0] === ONLY_TASK ? 'the task' : `${running().length > 1 ? 'tasks' : 'task'} ${list(running())}`,
    );
  let ended = 0;
  const start = (perSlot?: number) => {
    for (const task of tasksToStart(state.tasks, schedule, perSlot)) {
      void runTask(controller, baseline, schedule, task).then(() => ended++);
    }
  };

  // Tasks that can get a slot immediately start first. The others would only slow them down, or take their slots.
  if (!scope.consideredCancelled) start(1);
  if (tasksToStart(state.tasks, schedule).length > 0) {
    showRunning();
    await CancellationScope.nonCancellable(() => condition(() => ended > 0, HEAD_START));
  }
  do {
    if (!scope.consideredCancelled && (ended === 0 || !shouldContinueAsNew())) start();
    controller.questions.updatePhase();
    if (running().length === 0) break;
    showRunning();
    const before = ended;
    await CancellationScope.nonCancellable(() => condition(() => ended > before));
  } while (state.tasks.some(({ status }) => status === 'pending' || status === 'running'));
  throwIfCancelled();
}

async function findUndeclaredFiles({ tasks, context }: RunState): Promise<void> {
  const undeclared = tasks.filter(({ status, files }) => status === 'pending' && files.length === 0);
  if (undeclared.length === 0) return;
  const found = await localActivities.pathsInTexts(
    context.branch,
    undeclared.map(({ prompt }) => prompt),
    context.directory,
  );
  undeclared.forEach((task, index) =>
    Object.assign(task, { files: found[index] ?? [WHOLE_REPOSITORY], filesFromText: true }),
  );
}

async function runTask(
  controller: RunController,
  baseline: BaselineChecks,
  schedule: Schedule,
  task: RunTask,
): Promise<void> {
  const { state, context } = controller;
  task.status = 'running';
  const brief = {
    ...briefFor(state, task),
    chainLength: schedule.chainLengths?.get(task.id),
    baseline: baseline.status,
  };
  const initial = newTaskState(task.progress, task.files, task.ready, schedule.isOptimistic(task));
  if (context.verify) initial.verification = newVerification();
  const { status, progress, notes } = await controller
    .runChild(async (comments) => {
      const child = await startChild(taskWorkflow, {
        ...childOptions(workflowId.task(context, task.id), headline(task.prompt, 100)),
        args: [{ brief: { ...brief, comments }, state: initial }],
      });
      baseline.inform(child.workflowId, brief.baseline);
      return child;
    })
    .catch((error: unknown): TaskResult => ({
      status: isCancellation(error) ? 'cancelled' : 'failed',
      progress: { ...task.progress, error: reasonOf(error) },
      notes: [],
    }));
  Object.assign(task, { status, progress });
  state.notes = unique([...state.notes, ...notes]);
  if (status === 'landed' || CancellationScope.current().consideredCancelled) return;
  for (const { id, progress } of skipDependants(state.tasks, task.id)) {
    logStep(context.run, id, `skipped: ${progress.error ?? ''}`);
  }
}
