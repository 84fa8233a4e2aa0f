// The status files in .doc/. Each file is a view of Temporal's state, and Swarm never reads them back.
import { profileOf } from '../agents/registry.js';
import type { Quota } from '../core/budget/quota.js';
import { expiryOf } from '../core/leases/lease-table.js';
import type { StatusOf } from '../core/messages/status-query.js';
import { hasEnded } from '../core/run/state.js';
import { inQueueOrder, rankOf } from '../core/scheduling/priority.js';
import type { AgentSettings } from '../core/settings/settings.js';
import type { Person } from '../core/views/people.js';
import { timestamp, type RunView } from '../core/views/run-view.js';
import type { Journal } from '../state/journal.js';

const ENDED_RUNS = { listed: 50, withTasks: 5 };

export interface Snapshot {
  service: 'running' | 'stopped';
  agents: AgentSettings[];
  /** Those of this machine's agents. */
  quotas: Quota[];
  /** Newest first. */
  runs: RunView[];
  project: StatusOf['project'] | undefined;
  leases: StatusOf['leases'][];
  /** The open meetings. */
  meetings: StatusOf['meeting'][];
  people: Person[];
  problems: string[];
}

export const AGENT_FILES = ['config', 'state', 'history', 'capabilities'] as const;

/** The content of each status file, by its path in `.doc/`. */
export function statusFiles(snapshot: Snapshot, journal: Journal): Record<string, object> {
  const { events, allocations, signals } = journal.contents;
  return {
    ...agentFiles(snapshot, journal),
    ...progressFiles(snapshot),
    ...leaseFiles(snapshot),
    'task_queue.json': taskQueue(snapshot),
    'cache/meeting_queue.json': meetingQueue(snapshot),
    'cache/message_bus.json': { signals },
    'events/notification_stream.json': { events },
    'resources/allocation_log.json': { allocations },
  };
}

function agentFiles(snapshot: Snapshot, journal: Journal): Record<string, object> {
  const files: Record<string, object> = {};
  const states = snapshot.agents.map((agent) => {
    const { id, adapter, model, slots, permissions, local, budget } = agent;
    const state = agentStateOf(id, snapshot);
    // The agent's command and environment are left out, because they can contain secrets.
    const contents: Record<(typeof AGENT_FILES)[number], object> = {
      config: { id, adapter, model, slots, permissions, local, budget },
      state,
      history: { id, history: journal.historyOf(id) },
      capabilities: { id, capabilities: profileOf(agent).capabilities },
    };
    for (const name of AGENT_FILES) files[`agents/${id}/${name}.json`] = contents[name];
    return { ...state, adapter, slots };
  });
  return {
    ...files,
    'agents/registry.json': { agents: states.map(({ id, adapter, status }) => ({ id, adapter, status })) },
    'cache/heartbeats.json': { agents: states.map(({ id, status, last_seen }) => ({ id, status, last_seen })) },
    'resources/resource_pool.json': {
      agents: states.map(({ id, slots, tasks }) => ({ id, slots, in_use: tasks.length })),
      waiting: (snapshot.project?.slots.waiting ?? []).map(({ run, task, purpose, priority }) => ({
        run,
        task,
        purpose,
        priority,
      })),
    },
  };
}

export function agentStateOf(id: string, { service, project, meetings: held }: Snapshot) {
  const { lastSeen = null, rest, note } = project?.agents.find((agent) => agent.id === id) ?? {};
  const tasks = (project?.slots.held ?? []).filter(({ agent }) => agent === id).map(({ run, task }) => ({ run, task }));
  const meetings = held.filter(({ arrived, need }) => arrived.includes(id) && !need).map(({ summary }) => summary.id);
  const resting = rest && rest.until > Date.now() ? { until: timestamp(rest.until), reason: rest.reason } : null;
  const states = {
    stopped: service === 'stopped',
    working: tasks.length > 0,
    in_meeting: meetings.length > 0,
    resting,
  };
  const status =
    (['stopped', 'working', 'in_meeting', 'resting'] as const).find((each) => states[each]) ?? ('idle' as const);
  return { id, status, tasks, meetings, resting, note: note ?? null, last_seen: timestamp(lastSeen) };
}

function progressFiles({ service, runs, people, problems }: Snapshot): Record<string, object> {
  const latest = (ended: number) => [...runs.filter((run) => !hasEnded(run)), ...runs.filter(hasEnded).slice(0, ended)];
  return {
    'progress/project_state.json': {
      service,
      runs: latest(ENDED_RUNS.listed).map(
        ({ run, title, status, stage, stages, branch, waiting_for, tasks, usage }) => ({
          ...{ run, title, status, stage, branch, waiting_for, usage },
          stage_name: stages.find((each) => each.status === 'current')?.name ?? null,
          tasks: tasks.length,
          landed: tasks.filter((task) => task.status === 'landed').length,
        }),
      ),
      people,
      problems,
    },
    'progress/tasks.json': {
      tasks: latest(ENDED_RUNS.withTasks).flatMap(({ run, tasks }) => tasks.map((task) => ({ run, ...task }))),
    },
    'progress/milestones.json': {
      milestones: latest(ENDED_RUNS.listed).flatMap(({ run, stages }) =>
        stages.flatMap(({ name, milestone, status, ended_at }) =>
          milestone ? { run, milestone, stage: name, status, reached_at: status === 'done' ? ended_at : null } : [],
        ),
      ),
    },
  };
}

function leaseFiles({ leases }: Snapshot): Record<string, object> {
  const held = leases.flatMap(({ branch, held }) => held.map((lease) => ({ branch, ...lease })));
  return {
    'resources/file_locks.json': {
      locks: held.map(({ branch, run, task, paths, token, grantedAt }) => ({
        branch,
        run,
        task,
        paths,
        token,
        granted_at: timestamp(grantedAt),
      })),
    },
    'cache/lock_state.json': {
      held: held.map((lease) => {
        const { branch, run, task, paths, token, renewedAt } = lease;
        return {
          branch,
          run,
          task,
          paths,
          token,
          renewed_at: timestamp(renewedAt),
          expires_at: timestamp(expiryOf(lease)),
        };
      }),
      waiting: leases.flatMap(({ branch, waits }) =>
        waits.map(({ run, task, paths, priority, reason }) => ({
          branch,
          run,
          task,
          paths,
          priority,
          waiting_for: reason,
        })),
      ),
    },
  };
}

/** Lists the started runs, and then the queued runs in the order in which they will start. */
function taskQueue({ runs, project }: Snapshot): object {
  const queued = inQueueOrder(project?.runs.waiting ?? []).map(({ run }) => run);
  const live = runs.filter((run) => !hasEnded(run)).reverse();
  return {
    queue: live
      .sort((a, b) => queued.indexOf(a.run) - queued.indexOf(b.run) || rankOf(a.priority) - rankOf(b.priority))
      .map(({ run, origin, title, priority, status, waiting_for, submitted_at }) => ({
        ...{ run, request: origin?.request ?? null, from: origin?.from ?? null },
        ...{ title, priority, status, waiting_for, submitted_at },
      })),
  };
}

function meetingQueue({ meetings, project }: Snapshot): object {
  return {
    meetings: meetings.map(({ summary: { id, name, rounds }, run, expected, arrived, waitingFor }) => ({
      ...{ id, name, run, expected, arrived, rounds },
      waiting_for: waitingFor,
    })),
    waiting_comments: (project?.meetings.waiting ?? []).map(({ to, comment: { from, content, blocking } }) => ({
      to,
      from,
      content,
      blocking,
    })),
  };
}
