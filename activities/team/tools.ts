// The team tools that a member can call during a task. The caller's identity comes from the turn, never from an
// argument.
import * as z from 'zod';
import { defineTool, type Tool } from '../../src/agents/tools/tool.js';
import { UserError } from '../../src/core/errors.js';
import { workflowId, workflowIdOfWork } from '../../src/core/ids.js';
import { describePaths, type Lease } from '../../src/core/leases/lease-table.js';
import { claimFilesUpdate, meetingSignals, projectSignals } from '../../src/core/messages/signals.js';
import { allLeases } from '../../src/core/messages/status-query.js';
import { anyOverlap, contains } from '../../src/core/paths/overlap.js';
import { clip, list } from '../../src/core/text.js';
import type { WorkRequest } from '../../src/core/turns/requests.js';
import { pathSchema } from '../../src/core/validation/fields.js';
import { Secrets } from '../../src/models/secrets.js';
import { AFTER_ASKING } from '../../src/prompts/person.js';
import { RunLog } from '../../src/state/run-log.js';
import { queryStatus } from '../../src/temporal/connection.js';
import type { Dependencies } from '../dependencies.js';
import { ProjectClient } from '../support/project-client.js';
import { askAgentTool } from './ask-agent.js';
import type { Membership } from './membership.js';

const MAX_NOTE_CHARACTERS = 2000;

export function teamTools(dependencies: Dependencies, membership: Membership): Tool[] {
  const member = new Member(dependencies, membership);
  const paths = z
    .array(z.string())
    .min(1)
    .max(100)
    .describe('Files, folders or globs, from the root of the repository');
  return [
    defineTool('read_others', "Shows your teammates' roles, tasks, files and notes.", {}, () => member.readOthers()),
    defineTool(
      'write_state',
      'Leaves a note for your teammates on how your task stands.',
      { state: z.string().min(1) },
      ({ state }) => member.writeState(state),
    ),
    defineTool('update_heartbeat', 'Shows that you are alive during long, silent work.', {}, () =>
      member.updateHeartbeat(),
    ),
    defineTool('join_meeting', 'Lets a meeting that is waiting for you start before your task ends.', {}, () =>
      member.joinMeeting(),
    ),
    defineTool('claim_files', 'Adds paths to your files, unless a teammate holds them.', { paths }, (input) =>
      member.claimFiles(input.paths),
    ),
    askAgentTool(dependencies, membership),
    ...(membership.request.mayAsk ? [askPersonTool(membership)] : []),
  ];
}

/** The tool does not wait for the answer, because a turn holds its agent's slot. */
function askPersonTool({ onQuestion }: Membership): Tool {
  const description =
    'Asks the person who made the request. Use it only if a wrong guess would waste most of your work.';
  return defineTool('ask_person', description, { question: z.string().trim().min(1) }, ({ question }) => {
    onQuestion(question);
    return Promise.resolve(AFTER_ASKING);
  });
}

class Member {
  readonly #project: ProjectClient;
  readonly #request: WorkRequest;
  readonly #signal: AbortSignal;

  constructor(
    private readonly dependencies: Dependencies,
    { request, signal }: Membership,
  ) {
    this.#project = new ProjectClient(dependencies.temporal, request.brief.context.project);
    this.#request = request;
    this.#signal = signal;
  }

  /** Lists only the tasks and notes of the caller's run, because another run may be private. */
  async readOthers(): Promise<string> {
    const { context, team, task: own } = this.#request.brief;
    const [{ slots, agents }, leases] = await Promise.all([this.#project.status(this.#signal), this.#leases()]);
    const ofRun = ({ run }: { run: string }) => run === context.run;
    const others = context.agents.flatMap(({ id }) => {
      const { note, rest } = agents.find((agent) => agent.id === id) ?? {};
      const tasks = slots.held
        .filter((slot) => ofRun(slot) && slot.agent === id && slot.task !== own.id)
        .map(({ task }) => ({ task, files: leases.find((lease) => ofRun(lease) && lease.task === task)?.paths ?? [] }));
      if (id === this.#request.agent && tasks.length === 0) return [];
      const status = tasks.length > 0 ? 'working' : rest && rest.until > Date.now() ? 'resting' : 'idle';
      const role = team.find(({ agent }) => agent === id)?.role ?? 'developer';
      return {
        agent: id,
        role,
        status,
        tasks,
        state: note && ofRun(note) ? { task: note.task, text: note.text } : null,
      };
    });
    return JSON.stringify(others);
  }

  async writeState(raw: string): Promise<string> {
    const { agent, brief } = this.#request;
    const { run } = brief.context;
    const text = clip(new Secrets(this.dependencies.settingsOf(run)).redact(raw), MAX_NOTE_CHARACTERS);
    await this.#project.signal(projectSignals.heartbeat, { agent, note: { run, task: brief.task.id, text } });
    new RunLog(this.dependencies.state, run).step(
      brief.task.id,
      `${agent} notes: ${clip(text.replace(/\s+/g, ' '), 200)}`,
    );
    return 'Noted.';
  }

  async updateHeartbeat(): Promise<string> {
    await this.#project.signal(projectSignals.heartbeat, { agent: this.#request.agent });
    return 'Noted.';
  }

  async joinMeeting(): Promise<string> {
    const { agent } = this.#request;
    const { slots } = await this.#project.status(this.#signal);
    const meetings = slots.waiting.filter(
      ({ purpose, agents }) => purpose === 'meeting' && agents.some(({ id }) => id === agent),
    );
    for (const { workflow, ticket } of meetings) {
      await this.#project.signal(meetingSignals.arrive, { agent }, workflow);
      await this.#project.signal(projectSignals.release, { ticket });
    }
    return meetings.length > 0
      ? 'You have arrived. You will be asked there in a turn of its own; go on with your task.'
      : 'No meeting is waiting for you.';
  }

  async claimFiles(raw: string[]): Promise<string> {
    const { context } = this.#request.brief;
    const paths = raw.map((path) => {
      const { data, error } = pathSchema.safeParse(path);
      if (error) throw new UserError(error.issues[0]?.message ?? `${path} is no path`);
      if (['.doc', ...context.protect].some((pattern) => contains(pattern, data))) {
        throw new UserError(`Changes to ${data} never land.`);
      }
      return data;
    });
    const { temporal } = this.dependencies;
    const handle = temporal.workflow.getHandle(workflowIdOfWork(this.#request.brief));
    if (
      await temporal.withAbortSignal(this.#signal, () =>
        handle.executeUpdate<boolean, [string[]]>(claimFilesUpdate.name, { args: [paths] }),
      )
    ) {
      const caveat = this.#request.isOptimistic ? ' Teammates are told, but they may change these files too.' : '';
      return `Yours to change: ${describePaths(paths)}.${caveat}`;
    }
    const holders = (await this.#leases())
      .filter(
        (lease) => lease.workflow !== handle.workflowId && lease.mode !== 'advisory' && anyOverlap(lease.paths, paths),
      )
      .map((lease) => (lease.run === context.run ? `task ${lease.task}` : 'another run'));
    throw new UserError(
      `Not granted: held by ${list(holders) || 'another task'}. If you change them anyway, your work lands after theirs.`,
    );
  }

  async #leases(): Promise<Lease[]> {
    const { project, branch } = this.#request.brief.context;
    const { temporal } = this.dependencies;
    const ask = () => queryStatus(temporal, 'leases', workflowId.leases(project, branch));
    return allLeases(await temporal.withAbortSignal(this.#signal, ask));
  }
}
