import { basename } from 'node:path';
import { installedAgents } from '../../agents/registry.js';
import { unconfirmedAgentSettings } from '../../config/agent-settings/unconfirmed.js';
import { readEditableFiles } from '../../config/editable-files.js';
import { readDefinitions, SETTINGS_FILE } from '../../config/settings-files.js';
import { unconfirmedSettings } from '../../config/trust.js';
import { messageOf } from '../../core/errors.js';
import { idsOf } from '../../core/ids.js';
import { quotasOfHosts } from '../../core/scheduling/hosts.js';
import { headline } from '../../core/text.js';
import { nonEmptyText } from '../../core/validation/fields.js';
import type { Overview, ProjectView } from '../../core/views/project-schemas.js';
import type { RunView } from '../../core/views/run-view.js';
import { Ledger } from '../../inbox/ledger.js';
import { isNew, type Entry } from '../../inbox/read.js';
import { VERSION } from '../../service-control/build.js';
import { readyService } from '../../service-control/service-record.js';
import { diskSpaceProblem } from '../../state/disk.js';
import { markerTime } from '../../state/marker-files.js';
import { savedQuotas } from '../../state/quotas.js';
import type { Project } from '../project.js';
import { hostsOf, viewOfHosts } from './hosts.js';

export async function viewOfProject(project: Project): Promise<ProjectView> {
  const temporal_ui = readyService(project.state)?.endpoint.ui ?? null;
  return { name: basename(project.repository.root), version: VERSION, temporal_ui, ...(await overview(project)) };
}

export async function overview(project: Project): Promise<Overview> {
  const { state } = project;
  const { definitions, humans, problems } = await readEditableFiles(state);
  // After a reboot, the next command restarts a service that was started with `swarm up`.
  const restarting =
    markerTime(state, 'up') !== undefined && diskSpaceProblem(state) === null ? project.workflows() : undefined;
  const service_error = await Promise.resolve(restarting).then(() => state.read('watchdog.error'), messageOf);
  const localAgents = definitions?.settings.agents.length ? definitions.settings.agents : installedAgents();
  const [ids, joined] = [idsOf(localAgents), readyService(state) ? await hostsOf(project) : []];
  const hosts = viewOfHosts(joined, ids);
  const quotas = [...savedQuotas(state, ids), ...quotasOfHosts(joined, ids, Date.now())];
  const isWaitingComment = ({ kind, status }: Entry) => kind === 'comment' && status === 'accepted';
  const open = humans.entries.filter((entry) => isNew(entry) || isWaitingComment(entry));
  const service = readyService(project.state) ? 'the service to pick it up' : 'the service to start: run `swarm up`';
  const blocker = open.some(isNew) ? await whyRequestsMustWait(project) : null;

  const inbox = open.map((entry) => {
    const { title, content, meeting_id: meeting } = entry.fields;
    const [text = ''] = [title, content].flatMap((value) => nonEmptyText.safeParse(value).data ?? []);
    const waiting_for = isNew(entry) ? (blocker ?? service) : `a ${String(meeting)} meeting to end`;
    return { kind: entry.kind, id: entry.id, content: headline(text), waiting_for };
  });
  return { people: humans.people, hosts, quotas, inbox, problems, service_error };
}

/** A run as `swarm status RUN` prints it: with people, quotas and problems, if there are any. */
export function withOverview(run: RunView, { people, quotas, problems }: Overview): RunView & Partial<Overview> {
  return {
    ...run,
    ...(people.length > 0 && { people }),
    ...(quotas.length > 0 && { quotas }),
    ...(problems.length > 0 && { problems }),
  };
}

/** Returns what the service must wait for before it starts runs from humans.json, or null if nothing blocks it. */
export async function whyRequestsMustWait(project: Project): Promise<string | null> {
  const { state } = project;
  if (!Ledger.isOpen(state)) return 'a person to confirm what was pending when Swarm first ran here: run `swarm up`';
  const { definitions, problems } = await readDefinitions(state);
  if (!definitions) return `a person to fix this: ${headline(problems.join('\n'), 300)}`;
  const { settings } = definitions;
  if (unconfirmedSettings(state, settings).length > 0) return `a person to confirm ${SETTINGS_FILE}: run \`swarm up\``;
  return (await unconfirmedAgentSettings(project, settings.agents)).length > 0
    ? "a person to confirm the agents' own settings: run `swarm up`"
    : null;
}
