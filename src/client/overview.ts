import { installedAgents } from '../agents/registry.js';
import { messageOf } from '../core/errors.js';
import { nonEmptyText } from '../core/fields.js';
import { idsOf } from '../core/ids.js';
import type { Person } from '../core/people.js';
import { headline } from '../core/text.js';
import { Ledger } from '../humans/ledger.js';
import { isNew, type Entry } from '../humans/read.js';
import { lackOfSpace } from '../runtime/disk.js';
import { markedAt, readyService } from '../runtime/service-record.js';
import { readPeoplesFiles } from '../store/peoples-files.js';
import { readDefinitions, SETTINGS_FILE } from '../store/settings-files.js';
import { unconfirmed } from '../store/trust.js';
import { hostsOf, viewOfHosts, type HostView } from './hosts.js';
import type { Project } from './project.js';

export interface Overview {
  people: Person[];
  /** The other machines that have offered their agents. */
  hosts: HostView[];
  /** The entries of humans.json that no run or meeting has taken yet. */
  inbox: { kind: Entry['kind']; id: string; content: string; waiting_for: string }[];
  /** What is wrong with the files that people edit. Each starts with its file and line. */
  problems: string[];
  /** Why the service is not running though it should be. */
  service_error: string | null;
}

export async function overview(project: Project): Promise<Overview> {
  const { state } = project;
  const { definitions, humans, problems } = await readPeoplesFiles(state);
  // After a reboot, a service that was to be kept up is back with the next command.
  const restarting =
    markedAt(state, 'up') !== undefined && lackOfSpace(state) === null ? project.workflows() : undefined;
  const service_error = await Promise.resolve(restarting).then(() => state.read('watchdog.error'), messageOf);
  const own = definitions?.settings.agents.length ? definitions.settings.agents : installedAgents();
  const hosts = readyService(state) ? viewOfHosts(await hostsOf(project), idsOf(own)) : [];
  const isWaitingComment = ({ kind, status }: Entry) => kind === 'comment' && status === 'accepted';
  const open = humans.entries.filter((entry) => isNew(entry) || isWaitingComment(entry));
  const service = readyService(project.state) ? 'the service to take it' : 'the service to start: run `swarm up`';
  const obstacle = open.some(isNew) ? await obstacleToRequests(project) : null;

  const inbox = open.map((entry) => {
    const { title, content, meeting_id: meeting } = entry.fields;
    const [text = ''] = [title, content].flatMap((value) => nonEmptyText.safeParse(value).data ?? []);
    const waiting_for = isNew(entry) ? (obstacle ?? service) : `a ${String(meeting)} meeting to end`;
    return { kind: entry.kind, id: entry.id, content: headline(text), waiting_for };
  });
  return { people: humans.people, hosts, inbox, problems, service_error };
}

/** What the service must wait for before it starts a run by itself; null if nothing. */
export async function obstacleToRequests({ state }: Project): Promise<string | null> {
  if (!Ledger.isOpen(state)) return 'a person to confirm what was pending when Swarm first ran here: run `swarm up`';
  const { definitions, problems } = await readDefinitions(state);
  if (!definitions) return `a person to put this right: ${headline(problems.join('\n'), 300)}`;
  return unconfirmed(state, definitions.settings).length > 0
    ? `a person to confirm ${SETTINGS_FILE}: run \`swarm up\``
    : null;
}
