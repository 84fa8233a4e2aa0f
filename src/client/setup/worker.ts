// What `swarm worker` checks before this machine joins a project.
import { existsSync, readdirSync } from 'node:fs';
import { hostname } from 'node:os';
import { forgetRefused, refusedIn } from '../../config/agent-settings/confirmations.js';
import { unconfirmedAgentSettings } from '../../config/agent-settings/unconfirmed.js';
import { UserError } from '../../core/errors.js';
import { LOCAL_HOST } from '../../core/ids.js';
import type { Settings } from '../../core/settings/settings.js';
import { nameSchema } from '../../core/validation/fields.js';
import { requireRemote } from '../../git/commit-transfer.js';
import type { Repository } from '../../git/repository.js';
import { requireGitVersion } from '../../git/version.js';
import { identify } from '../../process/terminate.js';
import { readInvitation } from '../../state/invitation.js';
import { runningDaemon, writePid } from '../../state/pid-files.js';
import { shortHash, StateFolder } from '../../state/state-folder.js';
import { externalAddress } from '../../temporal/endpoint.js';
import { Project, type ClientOptions } from '../project.js';
import { offerAgentSettings, requireTrustInSettings } from './consent.js';
import { requireSandbox } from './sandbox.js';
import { effectiveDefinitions, requireSomeAgent } from './settings.js';

export interface WorkerSetup {
  repository: Repository;
  state: StateFolder;
  settings: Settings;
  host: string;
}

/** Checks everything that a worker needs. The worker uses the agents, keys and models of this clone's settings. */
export async function prepareWorker(options: ClientOptions, name: string | undefined): Promise<WorkerSetup> {
  if (externalAddress() === null) {
    throw new UserError("Set TEMPORAL_ADDRESS to the Temporal server that the project's service uses.");
  }
  const invitation = readInvitation(process.env.SWARM_INVITATION ?? '');
  // The invitation contains the project's key, which agents must not inherit.
  delete process.env.SWARM_INVITATION;
  const project = await Project.open(options);
  const { repository } = project;
  const clone = shortHash(repository.root, 4);
  const host =
    name ??
    `${
      hostname()
        .replace(/\..*|[^\w-]/g, '')
        .slice(0, 20) || 'host'
    }-${clone}`;
  if (!nameSchema.safeParse(host).success || host === LOCAL_HOST) {
    throw new UserError(`--name: expected letters, digits, "_" and "-", and not "${LOCAL_HOST}"; got "${host}"`);
  }

  const { settings } = await effectiveDefinitions(project);
  await requireGitVersion();
  requireSomeAgent(project, settings);
  await requireRemote(repository, settings.remote);
  await requireTrustInSettings(project, settings, await unconfirmedAgentSettings(project, settings.agents));
  await requireSandbox(settings);

  const state = new StateFolder(repository.root, invitation);
  const [runningWorker, self] = [runningDaemon(state, 'worker'), identify(process.pid)];
  if (runningWorker) throw new UserError(`A worker is running in this clone already (pid ${runningWorker.pid}).`);
  if (self) writePid(state, 'worker', self);
  await offerRefusedSettings(project, state);
  return { repository, state, settings, host };
}

/** A worker gets commits that are on none of its branches, so it learns of their settings only when it refuses a turn. */
async function offerRefusedSettings(project: Project, state: StateFolder): Promise<void> {
  const runs = existsSync(state.file('runs')) ? readdirSync(state.file('runs')) : [];
  const items = runs.flatMap((run) => refusedIn(state, run));
  if (await offerAgentSettings(project, items)) for (const run of runs) forgetRefused(state, run);
}
