// One agent's turn on a task, on the agent's host.
import { CancellationScope } from '@temporalio/workflow';
import { LOCAL_HOST, workName } from '../../src/core/ids.js';
import { cooldownAfter, describeTurn, recordTurn, startTurn } from '../../src/core/task/attempts.js';
import { eligibleAgents } from '../../src/core/task/eligible-agents.js';
import { list } from '../../src/core/text.js';
import type { WorkRequest, WorkResult } from '../../src/core/turns/requests.js';
import { hostActivities, hostOf, localActivities } from '../support/activities.js';
import type { TaskController } from './controller.js';
import type { Lease } from './lease.js';
import { withAgent, type AgentsWanted } from './slot.js';

/** Resolves to the agents to wait for if none of them can work now. */
export async function takeTurn(task: TaskController, lease: Lease): Promise<AgentsWanted | null> {
  const { brief, state } = task;
  const wanted = { ...eligibleAgents(brief, state), goesFirst: (state.freeTurns ?? 0) > 0 };
  const outcome = await withAgent(task, lease, wanted, async (agent) => {
    const { failure } = await runAndRecordTurn(task, lease, agent);
    return cooldownAfter(state, brief, failure, Date.now());
  });
  return outcome === 'no_agent' ? wanted : null;
}

async function runAndRecordTurn(task: TaskController, lease: Lease, agent: string): Promise<WorkResult> {
  const { brief, state } = task;
  const request = startTurn(state, brief, agent, Date.now());
  task.report('running');
  task.log(describeTurn(request));

  const result = await runOnHost(request, lease);
  recordTurn(state, brief, agent, result);
  if (result.failure) task.log(`${agent} ${result.failure.reason}`);
  else if (!state.change && state.setback) task.log(state.setback.reason);
  if (result.withheld.length > 0) task.log(`held back, so these will not land: ${list(result.withheld)}`);
  return result;
}

/** Commits travel to and from another host through the git remote. */
async function runOnHost(request: Omit<WorkRequest, 'lease' | 'sent'>, lease: Lease): Promise<WorkResult> {
  const { agent, attempt, brief } = request;
  const { context } = brief;
  const isLocal = hostOf(context, agent) === LOCAL_HOST;

  const sent = isLocal ? null : await localActivities.sendTask(context, workName(brief));
  const result = await lease.duringTurn(() =>
    hostActivities(context, agent, `${agent}, attempt ${attempt}`).work({ ...request, lease: lease.ticket, sent }),
  );
  // The work of a cancelled turn must be fetched too.
  if (!isLocal) {
    await CancellationScope.nonCancellable(() => localActivities.receiveWork(context, workName(brief), result));
  }
  return result;
}
