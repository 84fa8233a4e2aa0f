import { existsSync } from 'node:fs';
import { Context } from '@temporalio/activity';
import { addUsage, NO_USAGE } from '../src/core/budget/usage.js';
import { shortOutput } from '../src/core/checks/short-output.js';
import { UserError } from '../src/core/errors.js';
import { workName, workRef } from '../src/core/ids.js';
import { normalizePath, WHOLE_REPOSITORY } from '../src/core/paths/normalize.js';
import { anyOverlap } from '../src/core/paths/overlap.js';
import type { RunContext } from '../src/core/run/context.js';
import type { WorkRequest, WorkResult } from '../src/core/turns/requests.js';
import { updateRefs } from '../src/git/refs.js';
import { startingPoint, type StartingPoint } from '../src/git/worktree/prepare.js';
import { savedEarlier, saveWork } from '../src/git/worktree/snapshot.js';
import type { Worktree } from '../src/git/worktree/worktree.js';
import { workPrompt } from '../src/prompts/work.js';
import { readSharedNotes } from '../src/records/knowledge.js';
import { CheckCache } from '../src/state/check-cache.js';
import { TurnCache } from '../src/state/turn-cache.js';
import { commitTransferFor } from './commit-transfer.js';
import type { Dependencies } from './dependencies.js';
import { Conversation } from './support/conversation.js';
import { activityKey, withHeartbeats } from './support/in-flight.js';
import { withLeaseRenewal } from './support/lease-renewal.js';
import { requireOwnRun } from './support/own-run.js';
import { throwIfOutOfSpace, waitForDiskSpace } from './support/retry-policy.js';
import { TurnRunner } from './support/turn-runner.js';
import { namesOf, resultOf, type Finished } from './support/work-result.js';
import { Workspace } from './support/workspace.js';
import { teammatesOf } from './team/teammates.js';
import { teamTools } from './team/tools.js';

/** The progress of a turn so far. After a crash, the next attempt reads it from the last heartbeat. */
type Progress = Pick<WorkResult, 'usage' | 'session'>;

export function createWorkActivities(dependencies: Dependencies) {
  const { state, temporal, worktreeLocks } = dependencies;

  return {
    /** One turn of an agent on a task. However the turn ends, what the agent wrote is saved to the task's ref. */
    work(request: WorkRequest): Promise<WorkResult> {
      requireOwnRun(dependencies, request.brief.context);
      const turn = new WorkTurn(dependencies, request);
      return withHeartbeats(
        (cancelled) =>
          withLeaseRenewal(temporal, request, () =>
            worktreeLocks.run(turn.ref, cancelled, async (signal) => {
              await waitForDiskSpace(state, signal);
              return turn.run(signal);
            }),
          ),
        () => turn.progress,
      );
    },
  };
}

class WorkTurn {
  readonly ref: string;
  readonly progress: Progress;
  readonly #context: RunContext;
  readonly #cache: TurnCache;
  #followsMeeting = false;

  constructor(
    private readonly dependencies: Dependencies,
    private readonly request: WorkRequest,
  ) {
    const { context } = request.brief;
    this.#context = context;
    this.ref = workRef(context.run, workName(request.brief), context.pass);
    this.#cache = new TurnCache(dependencies.state, context.run, activityKey());
    const candidates = [Context.current().info.heartbeatDetails, this.#cache.get('progress')] as (
      Progress | null | undefined
    )[];
    this.progress = candidates.find((each) => each?.session) ??
      candidates[0] ?? { usage: NO_USAGE, session: request.session };
  }

  async run(signal: AbortSignal): Promise<WorkResult> {
    const { pool, repository } = this.dependencies;
    this.#continueFromMeeting();
    const worktree = pool.claim('work', this.ref);
    const finished = (this.#cache.get('finished') as Finished | undefined) ?? (await this.#runTurn(worktree, signal));
    const saved = (await saveWork(worktree)) ?? (await savedEarlier(repository, finished.base, this.ref));
    const result = await resultOf(this.dependencies, this.request, finished, { saved, ref: this.ref, worktree });
    if (!this.request.sent) return result;

    // A secret must not reach the remote, so work that contains a secret stays on this host.
    const toSend =
      result.leaks.length === 0 ? result : { ...result, saved: null, change: { ...result.change, commit: saved.base } };
    await commitTransferFor(this.dependencies, this.#context).send(toSend.saved, toSend.change.commit);
    pool.free(worktree);
    return toSend;
  }

  #continueFromMeeting(): void {
    const { dependencies, request, progress } = this;
    const { context, meeting, candidate } = request.brief;
    const isFirstTurn = progress.session === null && !dependencies.pool.find(this.ref);
    if (!meeting || !isFirstTurn || candidate !== undefined) return;
    progress.session = new Conversation(dependencies, context.run, request.agent).handOver(meeting, this.ref);
    this.#followsMeeting = progress.session !== null;
  }

  async #runTurn(worktree: Worktree, signal: AbortSignal): Promise<Finished> {
    const { dependencies, request, progress } = this;
    const { context, task, team, candidate } = request.brief;
    const { target, earlierWork, lostUpdates, failedWork, env } = await this.#prepare(worktree, signal);
    const start = { base: target.commit, conflicts: earlierWork?.conflicts ?? [] };
    const shared = await readSharedNotes(dependencies.repository.root, context);
    const teammates = await teammatesOf(dependencies, request.brief, start.base);
    const { generated } = new CheckCache(dependencies.state);
    const largeFiles = dependencies.state.file('runs', context.run, 'held-back', workName(request.brief));
    await worktree.note({
      ...(this.#isNewIn(worktree) && { task: this.ref, heldBack: [] }),
      unsaved: { base: start.base, ref: this.ref, largeFiles, generated, ...namesOf(request.brief) },
    });

    const situation = {
      hasEarlierWork: earlierWork !== null,
      conflicts: start.conflicts,
      lostUpdates,
      failedWork,
      shared,
      teammates,
    };
    let otherUsage = progress.usage;
    const turn = await new TurnRunner(dependencies, context).runAgent(request.agent, {
      kind: 'work',
      source: candidate === undefined ? task.id : `${task.id}/candidate-${candidate}`,
      about: task.prompt,
      prompt: workPrompt(request, situation),
      followUp: this.#followsMeeting ? workPrompt(request, situation, true) : undefined,
      cwd: worktree.path,
      env,
      schema: null,
      session: progress.session,
      facts: {
        run: context.run,
        task: task.id,
        attempt: request.attempt,
        role: team.find(({ agent }) => agent === request.agent)?.role,
      },
      signal,
      tools: (ended) =>
        teamTools(dependencies, {
          request,
          commit: start.base,
          signal: ended,
          onUsage: (usage) => (otherUsage = addUsage(otherUsage, usage)),
        }),
      onProgress: ({ usage, session }) => {
        const isNewSession = session?.id !== progress.session?.id;
        Object.assign(progress, { session, usage: addUsage(otherUsage, usage) });
        // Save a new session now, because a crash may come before the next heartbeat.
        if (isNewSession) void this.#cache.set('progress', progress);
      },
    });

    if (!signal.aborted && !existsSync(worktree.path)) {
      await saveWork(worktree);
      throw new Error(`the worktree was deleted while ${request.agent} was working`);
    }
    if (turn.failure && !signal.aborted) throwIfOutOfSpace(dependencies.state);
    const finished = { ...start, turn: { ...turn, usage: addUsage(otherUsage, turn.usage) } };
    if (!turn.failure) await this.#cache.set('finished', finished);
    return finished;
  }

  async #prepare(worktree: Worktree, signal: AbortSignal): Promise<StartingPoint & { env: Record<string, string> }> {
    const { dependencies } = this;
    const { brief, sent } = this.request;
    const { context, task } = brief;
    // A turn that a crash interrupted may have left unsaved files here.
    await saveWork(worktree);
    if (sent && !this.#cache.get('received')) {
      await commitTransferFor(dependencies, context).fetch(sent.tip, sent.saved);
      if (sent.saved) await updateRefs(dependencies.repository, [{ ref: this.ref, to: sent.saved }]);
      await this.#cache.set('received', sent);
    }
    const start = await startingPoint(dependencies.repository, brief, this.request.base ?? sent?.tip);
    // A path that the task names counts as its work, even if the checks also write to that path.
    const named = this.request.paths.filter((path) => path !== WHOLE_REPOSITORY);
    const checkOutputs = context.checkOutputs.filter((path) => !anyOverlap(named, [normalizePath(path)]));
    if (checkOutputs.length + worktree.notes.checkOutputs.length > 0) await worktree.noteIgnored({ checkOutputs });

    const use = { limitMs: context.limits.check, signal, tasks: [{ run: context.run, task: task.id }] };
    const workspace = await Workspace.open(dependencies, worktree, use);
    // Setup runs on the branch without the earlier work, so that an agent can still repair work that breaks setup.
    const failure = await workspace.prepare(
      start.target,
      context.setup,
      this.#isNewIn(worktree) ? 'new_task' : 'next_turn',
    );
    if (failure) throw new UserError(`${failure.reason} before any change\n${shortOutput(failure, 600)}`);
    if (start.earlierWork) await worktree.checkOut(start.target, { tree: start.earlierWork.tree });
    return { ...start, env: await workspace.environment.overrides() };
  }

  #isNewIn(worktree: Worktree): boolean {
    return worktree.notes.task !== this.ref;
  }
}
