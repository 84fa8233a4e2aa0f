// `swarm worker`: lets this machine's agents work for a project whose service runs on another machine.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dependencies } from '../activities/dependencies.js';
import { ProjectClient } from '../activities/support/project-client.js';
import { profileOf } from '../src/agents/registry.js';
import type { WorkerSetup } from '../src/client/setup/worker.js';
import { messageOf } from '../src/core/errors.js';
import { idsOf } from '../src/core/ids.js';
import { projectSignals } from '../src/core/messages/signals.js';
import { OFFER_INTERVAL_MS } from '../src/core/scheduling/hosts.js';
import type { Settings } from '../src/core/settings/settings.js';
import { list } from '../src/core/text.js';
import type { WorktreePool } from '../src/git/worktree/pool.js';
import { saveWork } from '../src/git/worktree/snapshot.js';
import { Supervisor } from '../src/process/supervisor.js';
import { PeriodicTask } from '../src/service/periodic-task.js';
import { programsFolder } from '../src/state/pid-files.js';
import { savedQuotas } from '../src/state/quotas.js';
import { externalEndpoint } from '../src/temporal/endpoint.js';
import { waitForStopSignal } from './stop-signal.js';
import { createWorkers, dependenciesFor, hostQueue } from './workers.js';

const LEAVE_TIMEOUT_MS = 5000;

/** Resolves, with the reason, once it has stopped and saved its agents' work. */
export async function serveAsHost(
  { repository, state, settings, host }: WorkerSetup,
  report: (text: string) => void,
): Promise<string> {
  const endpoint = await externalEndpoint();
  const supervisor = new Supervisor(`${state.project}/${host}`, programsFolder(state));
  await supervisor.killOrphans();
  supervisor.adoptChildren();

  const dependencies = await dependenciesFor(
    { repository, state, supervisor, host, settingsOf: () => settings },
    endpoint,
  );
  await freeWorktrees(dependencies.pool);
  const stopping = waitForStopSignal();
  const startWorkers = await createWorkers(dependencies, endpoint, [hostQueue(dependencies)]);
  const workers = startWorkers();

  const offering = new PeriodicTask(OFFER_INTERVAL_MS, createOfferStep(dependencies, settings, report), (error) =>
    report(
      `The project's service does not answer (${messageOf(error)}). Is \`swarm up\` running there, with this TEMPORAL_ADDRESS?`,
    ),
  );
  const reason = await Promise.race([stopping, workers.failed]);
  const timeout = sleep(LEAVE_TIMEOUT_MS, undefined, { ref: false });
  await offering.stop(0);
  await Promise.race([
    new ProjectClient(dependencies.temporal, state.project)
      .signal(projectSignals.silent, { host })
      .catch(() => undefined),
    timeout,
  ]);
  await workers.stop(reason, sleep(6 * LEAVE_TIMEOUT_MS, undefined, { ref: false }));
  await supervisor.killOrphans();
  return reason;
}

function createOfferStep(
  { temporal, state, host }: Dependencies,
  { agents }: Settings,
  report: (text: string) => void,
): () => Promise<void> {
  const projectClient = new ProjectClient(temporal, state.project);
  let hasJoined = false;
  return async () => {
    const wasIn = hasJoined;
    hasJoined = false;
    // This query fails unless the service runs. Without a service, unread signals would fill the project's history.
    await projectClient.status(AbortSignal.timeout(2 * OFFER_INTERVAL_MS));
    const quotas = savedQuotas(state, idsOf(agents));
    await projectClient.signal(projectSignals.host, { id: host, agents: agents.map(profileOf), quotas });
    if (!wasIn) report(`Joined ${state.project} as ${host}, with ${list(idsOf(agents))}.`);
    hasJoined = true;
  };
}

/** No task will free the worktrees that a killed worker had claimed. Their work is first saved to its refs. */
async function freeWorktrees(pool: WorktreePool): Promise<void> {
  for (const owner of pool.names().flatMap((name) => pool.ownerOf(name) ?? [])) {
    const worktree = pool.claim('work', owner);
    await saveWork(worktree);
    pool.free(worktree);
  }
}
