import { Context } from '@temporalio/activity';
import { UserError } from '../src/core/errors.js';
import { workRef } from '../src/core/ids.js';
import type { RunContext } from '../src/core/run.js';
import { clipStart, unique } from '../src/core/text.js';
import type { WorkOrder, WorkResult } from '../src/core/turns.js';
import { addUsage, NO_USAGE } from '../src/core/usage.js';
import { landablePart, withConflictMarkers } from '../src/git/differences.js';
import { startingPoint, type StartingPoint } from '../src/git/worktree/prepare.js';
import { ensureSetUp } from '../src/git/worktree/setup.js';
import { saveWork } from '../src/git/worktree/snapshot.js';
import type { Worktree } from '../src/git/worktree/worktree.js';
import { workPrompt } from '../src/prompts/work.js';
import { readSharedNotes } from '../src/store/knowledge.js';
import type { Dependencies } from './dependencies.js';
import { loggedCommands } from './support/commands.js';
import { withHeartbeats } from './support/heartbeat.js';
import { OneAtATime } from './support/one-at-a-time.js';
import { RunTurns } from './support/run-turns.js';
import { teamTools } from './team/tools.js';

const MAX_SUMMARY = 2000;

/** What a turn has to show so far. If it is lost in a crash, the next attempt gets this from its last heartbeat. */
type Progress = Pick<WorkResult, 'usage' | 'session'>;

export function createWorkActivities(dependencies: Dependencies) {
  const { repository, pool } = dependencies;
  const worktreeUsers = new OneAtATime();

  async function prepare(worktree: Worktree, { brief }: WorkOrder, signal: AbortSignal): Promise<StartingPoint> {
    const { context, task } = brief;
    // A turn that was cut off by a crash has left its files here.
    await saveWork(worktree);
    const start = await startingPoint(repository, brief);
    await worktree.checkOut(start.position);

    // Set-up runs on the branch alone, so that work which breaks it can still be repaired.
    const site = {
      cwd: worktree.path,
      limitMs: context.limits.check,
      signal,
      tasks: [{ run: context.run, task: task.id }],
    };
    const failure = await ensureSetUp(worktree, start.position.commit, context.setup, () =>
      loggedCommands(dependencies, 'setup', context.setup, site),
    );
    if (failure) throw new UserError(`${failure.reason} before any change\n${clipStart(failure.output.trim(), 600)}`);

    if (start.earlierWork) await worktree.checkOut(start.position, start.earlierWork.tree);
    return start;
  }

  async function work(order: WorkOrder, ref: string, signal: AbortSignal, progress: Progress): Promise<WorkResult> {
    const { context, task, team } = order.brief;
    const worktree = pool.claim('work', ref);
    const { position, earlierWork, failedWork } = await prepare(worktree, order, signal);
    const conflicts = earlierWork?.conflicts ?? [];

    await worktree.note({ unsaved: { base: position.commit, ref } });
    let besides = progress.usage;
    const turn = await new RunTurns(dependencies, context).ofAgent(order.agent, {
      kind: 'work',
      source: task.id,
      about: task.prompt,
      prompt: workPrompt(order, {
        hasEarlierWork: earlierWork !== null,
        conflicts,
        failedWork,
        shared: await readSharedNotes(repository.root, context),
      }),
      cwd: worktree.path,
      schema: null,
      session: progress.session,
      facts: {
        run: context.run,
        task: task.id,
        attempt: order.attempt,
        role: team.find(({ agent }) => agent === order.agent)?.role,
      },
      signal,
      tools: (ended) =>
        teamTools(dependencies, { order, signal: ended, onUsage: (usage) => (besides = addUsage(besides, usage)) }),
      onProgress: ({ usage, session }) => Object.assign(progress, { session, usage: addUsage(besides, usage) }),
    });

    const saved = (await saveWork(worktree)) ?? { base: position.commit, commit: position.commit, differences: [] };
    const { change, withheld } = await landablePart(repository, saved, context.protect, worktree.beside('scratch'));
    const conflicted = unique([...order.conflicted, ...conflicts]);
    return {
      failure: turn.failure,
      summary: clipStart(turn.reply.trim(), MAX_SUMMARY),
      trail: turn.trail,
      usage: addUsage(besides, turn.usage),
      session: turn.session,
      change,
      saved: saved.commit !== saved.base || earlierWork !== null,
      withheld,
      conflicted,
      unresolved: await withConflictMarkers(repository, change, conflicted),
    };
  }

  return {
    /** One turn of an agent on a task. However the turn ends, what the agent wrote is saved to the task's ref. */
    work(order: WorkOrder): Promise<WorkResult> {
      const { context, task } = order.brief;
      const ref = workRef(context.run, task.id, context.pass);
      const progress = (Context.current().info.heartbeatDetails as Progress | null) ?? {
        usage: NO_USAGE,
        session: order.session,
      };
      return withHeartbeats(
        (cancelled) => worktreeUsers.run(ref, cancelled, (signal) => work(order, ref, signal, progress)),
        () => progress,
      );
    },

    /** Returns the task's ref if there was work still to save, as after a turn that broke down. */
    freeWorktree({ run, pass }: Pick<RunContext, 'run' | 'pass'>, task: string): Promise<string | null> {
      const ref = workRef(run, task, pass);
      return withHeartbeats((cancelled) =>
        worktreeUsers.run(ref, cancelled, async () => {
          const worktree = pool.find(ref);
          if (!worktree) return null;
          const saved = await saveWork(worktree);
          pool.free(worktree);
          return saved && saved.commit !== saved.base ? ref : null;
        }),
      );
    },
  };
}
