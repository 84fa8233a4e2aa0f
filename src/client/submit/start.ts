import { setTimeout as sleep } from 'node:timers/promises';
import { accountsOf } from '../../agents/accounts/team-accounts.js';
import { UserError } from '../../core/errors.js';
import { workflowId } from '../../core/ids.js';
import type { RunState } from '../../core/run/state.js';
import { RunEnvironments } from '../../state/run-environments.js';
import { RunLog } from '../../state/run-log.js';
import type { WorkflowGateway } from '../../temporal/gateway.js';
import type { Project } from '../project.js';
import { describeBilling } from './billing.js';
import type { PreparedRun } from './submission.js';

const MAX_TRIES = 3;
const RETRY_MS = 200;

/** Starts a run's workflow. Resolves to the run's id once its record is written, so every command can find the run. */
export async function startRun(project: Project, prepared: PreparedRun): Promise<string> {
  // A CLI may have to be asked about its login, and the run does not wait for that.
  const [id, billing] = await Promise.all([
    project.keepingServiceAlive((workflows) => start(project, workflows, prepared)),
    billingOf(project, prepared),
  ]);
  if (billing) project.notice(`Billing: ${billing}`);
  return id;
}

async function billingOf(project: Project, { run, settings }: PreparedRun): Promise<string | null> {
  if (!project.showsNotices || run.kind === 'revert') return null;
  return describeBilling(settings, await accountsOf(settings, { root: project.repository.root }), run.context);
}

async function start(project: Project, workflows: WorkflowGateway, { run, settings }: PreparedRun): Promise<string> {
  const { records, state } = project;
  const { run: id, pass } = run.context;
  const workflow = workflowId.run(state.project, id);
  const isRecorded = () => records.exists(id) && records.read(id).context.pass >= pass;

  // The previous pass's workflow closes shortly after its record says that the run has ended.
  while (pass > 1 && !isRecorded() && (await workflows.isRunning(workflow))) await sleep(20);
  if (isRecorded()) throw new UserError(`Run ${id} has just been started by another command.`);
  await Promise.all([records.saveSettings(id, settings), new RunEnvironments(state).save(id, pass)]);
  await startWorkflow(project, { ...run, logStart: new RunLog(state, id).size() }, isRecorded);

  for (let polls = 1; !isRecorded(); polls++) {
    await sleep(10);
    if (polls % 200 === 0 && !(await (await project.workflows()).isRunning(workflow)) && !isRecorded()) {
      throw new UserError(`Run ${id} could not write its record. See ${state.file('service.log')}.`);
    }
  }
  return id;
}

/** The service or its Temporal may die during the call. The next try waits for a new service. */
async function startWorkflow(project: Project, run: RunState, isRecorded: () => boolean): Promise<void> {
  const workflow = workflowId.run(run.context.project, run.context.run);
  for (let tries = 1; ; tries++) {
    try {
      const workflows = await project.workflows();
      // A call that failed may still have started the workflow.
      if (tries > 1 && ((await workflows.isRunning(workflow)) || isRecorded())) return;
      await workflows.startRun(run);
      return;
    } catch (error) {
      if (error instanceof UserError || tries === MAX_TRIES) throw error;
      await sleep(RETRY_MS);
    }
  }
}
