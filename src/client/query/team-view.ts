import { allowancesOf } from '../../core/budget/budget.js';
import { idsOf, LOCAL_HOST } from '../../core/ids.js';
import { hasEnded } from '../../core/run/state.js';
import { agentsOfHosts, isSilent, quotasOfHosts } from '../../core/scheduling/hosts.js';
import type { TeamView } from '../../core/views/project-schemas.js';
import { agentStateOf, type Snapshot } from '../../records/status-files.js';

export function teamIn(snapshot: Snapshot): TeamView {
  const { agents: own, project, leases } = snapshot;
  const hosts = project?.hosts ?? [];
  const members = [
    ...own.map(({ id, adapter, slots }) => ({ id, adapter, slots, host: LOCAL_HOST })),
    ...agentsOfHosts(hosts, idsOf(own)).map(({ id, slots, host }) => ({ id, adapter: null, slots, host })),
  ];
  const quotas = [...snapshot.quotas, ...quotasOfHosts(hosts, idsOf(own), Date.now())];
  return {
    agents: members.map((member) => ({
      ...member,
      ...agentStateOf(member.id, snapshot),
      ...(isSilent(hosts, member.host, Date.now()) && { status: 'silent' as const }),
      quota: quotas.find(({ agent }) => agent === member.id) ?? null,
      roles: rolesOf(member.id, snapshot),
    })),
    leases: {
      held: leases.flatMap(({ branch, held }) =>
        held.map(({ run, task, paths, grantedAt }) => ({
          branch,
          run,
          task,
          paths,
          granted_at: new Date(grantedAt).toISOString(),
        })),
      ),
      awaited: leases.flatMap(({ branch, waits }) =>
        waits.map(({ run, task, paths, reason }) => ({ branch, run, task, paths, waiting_for: reason })),
      ),
    },
    budgets: budgetsIn(snapshot, idsOf(members)),
  };
}

function rolesOf(id: string, { runs }: Snapshot): TeamView['agents'][number]['roles'] {
  const played = runs.filter(({ team }) => team.some(({ agent }) => agent === id));
  const live = played.filter((run) => !hasEnded(run));
  return (live.length > 0 ? live : played.slice(0, 1)).flatMap(({ run, team }) =>
    team.flatMap(({ agent, role, reason }) => (agent === id ? { run, role, reason } : [])),
  );
}

/** A run may have thousands of tasks, so only tasks that hold a slot or wait for a slot are included. */
function budgetsIn({ project }: Snapshot, agents: readonly string[]): TeamView['budgets'] {
  if (!project) return [];
  return [...project.runs.active, ...project.runs.waiting].flatMap(({ run, account }) => {
    const tasks = [...project.slots.held, ...project.slots.waiting].filter(
      (slot) => slot.run === run && (slot.purpose === 'work' || slot.purpose === 'standby'),
    );
    const payers = [
      { task: null, agent: null },
      ...agents.map((agent) => ({ task: null, agent })),
      ...tasks.map(({ task }) => ({ task, agent: null })),
    ];
    const all = payers.flatMap((payer) => allowancesOf(account, payer));
    return [...new Map(all.map((each) => [`${each.spender} ${each.unit}`, { run, ...each }])).values()];
  });
}
