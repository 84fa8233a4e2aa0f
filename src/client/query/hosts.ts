// The other machines that have joined the project, and their agents.
import { idsOf } from '../../core/ids.js';
import { agentsOfHosts, isSilent, type Host } from '../../core/scheduling/hosts.js';
import type { AgentProfile, Settings } from '../../core/settings/settings.js';
import type { HostView } from '../../core/views/project-schemas.js';
import { requireRemote } from '../../git/commit-transfer.js';
import { readyService } from '../../service-control/service-record.js';
import { externalAddress } from '../../temporal/endpoint.js';
import type { Project } from '../project.js';

/** Other machines can reach only an external Temporal server, so the query is skipped with the embedded server. */
export async function hostsOf(project: Project): Promise<Host[]> {
  const isShared = externalAddress() !== null || readyService(project.state)?.endpoint.embedded === false;
  if (!isShared) return [];
  return (await project.workflowStatus())?.hosts ?? [];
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
