// Other machines: who has joined, and joining as one.
import { hostname } from 'node:os';
import { identify } from '../agents/process/end.js';
import { UserError } from '../core/errors.js';
import { nameSchema } from '../core/fields.js';
import { agentsOfHosts, isSilent, type Host } from '../core/hosts.js';
import { idsOf, LOCAL_HOST } from '../core/ids.js';
import type { HostView } from '../core/schemas/project.js';
import type { AgentProfile, Settings } from '../core/settings.js';
import type { Repository } from '../git/repository.js';
import { requireRemote } from '../git/transit.js';
import { requireGitVersion } from '../git/version.js';
import { externalAddress } from '../runtime/endpoint.js';
import { readInvitation } from '../runtime/invitation.js';
import { living, readyService, writePid } from '../runtime/service-record.js';
import { shortHash, StateFolder } from '../store/state-folder.js';
import { requireTrustInSettings } from './consent.js';
import { Project, type ClientOptions } from './project.js';
import { effectiveDefinitions, requireSomeAgent } from './settings.js';

export interface Joining {
  repository: Repository;
  state: StateFolder;
  settings: Settings;
  host: string;
}

/** Only a server of the user's own can be reached from elsewhere, so with the embedded one nothing is asked. */
export async function hostsOf(project: Project): Promise<Host[]> {
  const isShared = externalAddress() !== null || readyService(project.state)?.endpoint.embedded === false;
  if (!isShared) return [];
  return (await project.table())?.hosts ?? [];
}

export async function remoteAgents(project: Project, { agents, remote }: Settings): Promise<AgentProfile[]> {
  const hosts = await hostsOf(project);
  const online = agentsOfHosts(hosts, idsOf(agents)).filter(({ host }) => !isSilent(hosts, host, Date.now()));
  if (online.length > 0) await requireRemote(project.repository, remote);
  return online;
}

export function viewOfHosts(hosts: readonly Host[], ownAgents: readonly string[]): HostView[] {
  const agents = agentsOfHosts(hosts, ownAgents);
  return hosts.map(({ id, lastSeen }) => ({
    id,
    status: isSilent(hosts, id, Date.now()) ? 'silent' : 'online',
    agents: idsOf(agents.filter(({ host }) => host === id)),
    last_seen: new Date(lastSeen).toISOString(),
  }));
}

/** Checks all that a worker needs. It takes the agents, keys and models of this clone's own settings. */
export async function prepareToJoin(options: ClientOptions, name: string | undefined): Promise<Joining> {
  if (externalAddress() === null) {
    throw new UserError("Set TEMPORAL_ADDRESS to the Temporal server that the project's service uses.");
  }
  const joined = readInvitation(process.env.SWARM_INVITATION ?? '');
  // It holds the key, which is no business of the agents.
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
  await requireTrustInSettings(project, settings);

  const state = new StateFolder(repository.root, joined);
  const [other, own] = [living(state, 'worker'), identify(process.pid)];
  if (other) throw new UserError(`A worker is running in this clone already (pid ${other.pid}).`);
  if (own) writePid(state, 'worker', own);
  return { repository, state, settings, host };
}
