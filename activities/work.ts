import { existsSync } from 'node:fs';
import { Context } from '@temporalio/activity';
import { addUsage, NO_USAGE } from '../src/core/budget/usage.js';
import { workName } from '../src/core/ids.js';
import type { RunContext } from '../src/core/run/context.js';
import type { WorkRequest, WorkResult } from '../src/core/turns/requests.js';
import { usersSubjects } from '../src/git/history.js';
import { updateRefs } from '../src/git/refs.js';
import { savedEarlier, saveWork } from '../src/git/worktree/snapshot.js';
import type { Worktree } from '../src/git/worktree/worktree.js';
import { workPrompt } from '../src/prompts/work.js';
import { readSharedNotes } from '../src/records/knowledge.js';
import { TurnCache } from '../src/state/turn-cache.js';
import { commitTransferFor } from './commit-transfer.js';
import type { Dependencies } from './dependencies.js';
import { AuthorSession } from './support/author-session.js';
import { CommentRelay } from './support/comment-relay.js';
import { Conversation } from './support/conversation.js';
import { activityKey, withHeartbeats } from './support/in-flight.js';
import { withLeaseRenewal } from './support/lease-renewal.js';
import { requireOwnRun } from './support/own-run.js';
import { throwIfOutOfSpace, waitForDiskSpace } from './support/retry-policy.js';
import { checkOutTask, markUnsaved, refOf } from './support/task-worktree.js';
import { TurnRunner } from './support/turn-runner.js';
import { resultOf, type Finished } from './support/work-result.js';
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
    this.ref = refOf(request.brief);
    this.#cache = new TurnCache(dependencies.state, context.run, activityKey());
    const candidates = [Context.current().info.heartbeatDetails, this.#cache.get('progress')] as (
      Progress | null | undefined
    )[];
    this.progress = candidates.find((each) => each?.session) ??
      candidates[0] ?? { usage: NO_USAGE, session: request.session };
  }

  async run(signal: AbortSignal): Promise<WorkResult> {
    const { pool, repository } = this.dependencies;
    this.#continueConversation();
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

  /** A task's first turn continues its agent's conversation at the meeting, or in the run that it revises. */
  #continueConversation(): void {
    const { dependencies, request, progress } = this;
    const { context, meeting, candidate, earlierRun } = request.brief;
    if (progress.session !== null || candidate !== undefined || dependencies.pool.find(this.ref)) return;
    if (meeting) {
      progress.session = new Conversation(dependencies, context.run, request.agent).handOver(meeting, this.ref);
      this.#followsMeeting = progress.session !== null;
    } else if (earlierRun?.task) {
      const author = new AuthorSession(dependencies, earlierRun.run, earlierRun.task);
      progress.session = author.handOver(request.agent, this.ref);
    }
  }

  async #runTurn(worktree: Worktree, signal: AbortSignal): Promise<Finished> {
    const { dependencies, request, progress } = this;
    const { context, task, team, candidate } = request.brief;
    const { target, earlierWork, lostUpdates, failedWork, env } = await this.#prepare(worktree, signal);
    const start = { base: target.commit, conflicts: earlierWork?.conflicts ?? [] };
    const [shared, teammates, recentSubjects] = await Promise.all([
      readSharedNotes(dependencies.repository.root, context),
      teammatesOf(dependencies, request.brief, start.base),
      usersSubjects(dependencies.repository, start.base),
      markUnsaved(dependencies, worktree, request.brief, start.base),
    ]);

    const situation = {
      hasEarlierWork: earlierWork !== null,
      conflicts: start.conflicts,
      lostUpdates,
      failedWork,
      shared,
      teammates,
      recentSubjects,
    };
    let otherUsage = progress.usage;
    const questions: string[] = [];
    const comments = new CommentRelay(dependencies.state, request);
    const turns = new TurnRunner(dependencies, context);
    const running = turns.runAgent(request.agent, {
      kind: 'work',
      source: candidate === undefined ? task.id : `${task.id}/candidate-${candidate}`,
      about: task.prompt,
      prompt: workPrompt(request, situation),
      followUp: this.#followsMeeting ? workPrompt(request, situation, true) : undefined,
      worktree,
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
      onSteerable: comments.start,
      tools: (ended) =>
        teamTools(dependencies, {
          request,
          commit: start.base,
          signal: ended,
          onUsage: (usage) => (otherUsage = addUsage(otherUsage, usage)),
          onQuestion: (question) => questions.push(question),
        }),
      onProgress: ({ usage, session }) => {
        const isNewSession = session?.id !== progress.session?.id;
        Object.assign(progress, { session, usage: addUsage(otherUsage, usage) });
        // Save a new session now, because a crash may come before the next heartbeat.
        if (isNewSession) void this.#cache.set('progress', progress);
      },
    });
    await running.catch(() => undefined);
    const [heard, turn] = [await comments.stop(), await running];
    if (turn.session && turns.keepsConversations(request.agent)) {
      await new AuthorSession(dependencies, context.run, workName(request.brief)).save(
        request.agent,
        turn.session,
        worktree,
      );
    }

    if (!signal.aborted && !existsSync(worktree.path)) {
      await saveWork(worktree);
      throw new Error(`the worktree was deleted while ${request.agent} was working`);
    }
    if (turn.failure && !signal.aborted) throwIfOutOfSpace(dependencies.state);
    const question = questions.join('\n') || null;
    const finished = { ...start, heard, question, turn: { ...turn, usage: addUsage(otherUsage, turn.usage) } };
    if (!turn.failure) await this.#cache.set('finished', finished);
    return finished;
  }

  async #prepare(worktree: Worktree, signal: AbortSignal): ReturnType<typeof checkOutTask> {
    const { dependencies, request } = this;
    const { sent } = request;
    // A turn that a crash interrupted may have left unsaved files here.
    await saveWork(worktree);
    if (sent && !this.#cache.get('received')) {
      await commitTransferFor(dependencies, this.#context).fetch(sent.tip, sent.saved);
      if (sent.saved) await updateRefs(dependencies.repository, [{ ref: this.ref, to: sent.saved }]);
      await this.#cache.set('received', sent);
    }
    return checkOutTask(dependencies, worktree, { ...request, base: request.base ?? sent?.tip }, signal);
  }
}
