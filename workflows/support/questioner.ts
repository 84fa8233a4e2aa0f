import { ActivityFailure, isCancellation, TimeoutFailure } from '@temporalio/workflow';
import { addUsage, NO_USAGE } from '../../src/core/budget/usage.js';
import type { Absence, Authored } from '../../src/core/meeting/record.js';
import type { Member } from '../../src/core/meeting/roles.js';
import type { RunContext } from '../../src/core/run/context.js';
import { clip, list } from '../../src/core/text.js';
import { MAX_OUTAGE_WAITS, nextRetryTime, usesAttempt } from '../../src/core/turns/failures.js';
import type { Answer, NoReply } from '../../src/core/turns/requests.js';
import { reasonOf } from './failures.js';
import type { SlotClient } from './slot-client.js';

interface Question<Reply> {
  ask: (member: Member) => Promise<Answer<Reply>>;
  /** How many replies are needed, given who is absent. */
  quorum: (absent: Absence[]) => number;
  onWaiting: (agents: string[]) => void;
  onReply: (reply: Authored<Reply>) => void;
  onAbsent: (agent: string, reason: string) => void;
}

/** Sends the questions of a run or a meeting to models and agents. It waits when a budget or a quota is used up. */
export class Questioner {
  /** The usage of all questions so far. */
  usage = NO_USAGE;

  constructor(
    private readonly context: RunContext,
    private readonly slots: SlotClient,
    /** The name under which the waits appear in the run's log. */
    private readonly source: string,
  ) {}

  /** A role or chair call. The activity has tried every route, so if quota is lacking, it can only wait. */
  async askModel<Reply>(ask: () => Promise<Answer<Reply>>): Promise<Answer<Reply>> {
    for (let waits = 0; ; waits++) {
      const answer = await this.#withinBudget(null, ask);
      if (!('reason' in answer) || answer.kind !== 'quota') return answer;
      await this.#waitForCooldown([answer], waits);
    }
  }

  /** Asks all members in parallel. It waits for members that are out of quota only if the quorum needs them. */
  async askEach<Reply extends object>(
    members: readonly Member[],
    question: Question<Reply>,
  ): Promise<{ replies: Authored<Reply>[]; absent: Absence[] }> {
    const replies = new Map<string, Authored<Reply>>();
    const missing = new Map<string, NoReply & Absence>();
    const inOrder = <T>(answers: Map<string, T>) => members.flatMap(({ agent }) => answers.get(agent) ?? []);

    for (let asked = members, waits = 0; ; waits++) {
      await this.#askInParallel(asked, question, (agent, answer) => {
        missing.delete(agent);
        if ('reason' in answer) missing.set(agent, { ...answer, agent });
        else replies.set(agent, { ...answer.reply, agent, at: Date.now() });
      });
      const absent = inOrder(missing).map(({ agent, reason, kind }) => ({
        agent,
        reason,
        excused: !usesAttempt(kind),
      }));
      const coolingDown = inOrder(missing).filter(
        ({ kind }) => kind === 'quota' || (kind === 'outage' && waits < MAX_OUTAGE_WAITS),
      );
      const lacking = question.quorum(absent) - replies.size;
      if (lacking <= 0 || lacking > coolingDown.length) return { replies: inOrder(replies), absent };

      await this.#waitForCooldown(
        coolingDown.map((cause) => ({ ...cause, reason: `${cause.agent} ${cause.reason}` })),
        waits,
      );
      asked = members.filter((member) => coolingDown.some(({ agent }) => agent === member.agent));
    }
  }

  async #askInParallel<Reply>(
    members: readonly Member[],
    question: Question<Reply>,
    record: (agent: string, answer: Answer<Reply>) => void,
  ): Promise<void> {
    const waiting = new Set(members.map(({ agent }) => agent));
    question.onWaiting([...waiting]);
    const asking = members.map(async (member) => {
      const answer = await this.#withinBudget(member.agent, () => question.ask(member));
      record(member.agent, answer);
      if ('reason' in answer) question.onAbsent(member.agent, answer.reason);
      else question.onReply({ ...answer.reply, agent: member.agent, at: Date.now() });
      waiting.delete(member.agent);
      if (waiting.size > 0) question.onWaiting([...waiting]);
    });
    // After a cancellation, every agent must have stopped before the first failure is thrown.
    await Promise.allSettled(asking);
    await Promise.all(asking);
  }

  async #withinBudget<Reply>(agent: string | null, ask: () => Promise<Answer<Reply>>): Promise<Answer<Reply>> {
    for (;;) {
      const answer = await ask().catch(asNoReply);
      this.usage = addUsage(this.usage, answer.usage);
      if (!('reason' in answer) || answer.kind !== 'budget') return answer;
      const agents = this.context.agents.filter(({ id }) => id === agent);
      await this.slots.waitUntilAllowed({ purpose: 'call', task: this.source, agents });
    }
  }

  /** Waits until the first of the vendors may answer again. */
  #waitForCooldown(causes: readonly NoReply[], waits: number): Promise<void> {
    const until = Math.min(
      ...causes.map((cause) => nextRetryTime(cause, waits, this.context.limits.quota_wait, Date.now())),
    );
    const rest = {
      until,
      reason: clip(
        list(
          causes.map(({ reason }) => reason),
          3,
        ),
        400,
      ),
    };
    return this.slots.waitUntilAllowed({ purpose: 'call', task: this.source, agents: [], rest });
  }
}

/** An activity that failed counts the same as an agent that gave no answer. */
function asNoReply(error: unknown): Answer<never> {
  if (isCancellation(error)) throw error;
  const isSilent = error instanceof ActivityFailure && error.cause instanceof TimeoutFailure;
  if (isSilent) {
    return { reply: null, kind: 'unusable', reason: 'is on a host that is not responding', usage: NO_USAGE };
  }
  return { reply: null, kind: 'failed', reason: reasonOf(error), usage: NO_USAGE };
}
