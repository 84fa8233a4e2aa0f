import { isCancellation } from '@temporalio/workflow';
import type { Absence, Signed } from '../../src/core/meeting/record.js';
import type { Member } from '../../src/core/roles.js';
import type { Answer } from '../../src/core/turns.js';
import { addUsage, NO_USAGE, type Usage } from '../../src/core/usage.js';
import { reasonOf } from './failures.js';

/** An activity that broke counts the same as an agent that gave no answer. */
export async function orReason<Reply>(asking: Promise<Answer<Reply>>): Promise<Answer<Reply>> {
  try {
    return await asking;
  } catch (error) {
    if (isCancellation(error)) throw error;
    return { reply: null, reason: reasonOf(error), usage: NO_USAGE };
  }
}

interface Question<Reply> {
  ask: (member: Member) => Promise<Answer<Reply>>;
  onWaiting: (agents: string[]) => void;
  onReply: (agent: string, reply: Reply) => void;
  onAbsent: (agent: string, reason: string) => void;
}

/** Asks all members at once. The replies are in the members' order, whoever was quickest. */
export async function askEach<Reply extends object>(
  members: readonly Member[],
  question: Question<Reply>,
): Promise<{ replies: Signed<Reply>[]; absent: Absence[]; usage: Usage }> {
  const waiting = new Set(members.map(({ agent }) => agent));
  question.onWaiting([...waiting]);

  const asking = members.map(async (member) => {
    const answer = await orReason(question.ask(member));
    if ('reason' in answer) question.onAbsent(member.agent, answer.reason);
    else question.onReply(member.agent, answer.reply);
    waiting.delete(member.agent);
    if (waiting.size > 0) question.onWaiting([...waiting]);
    return { agent: member.agent, at: Date.now(), answer };
  });
  // After a cancellation, every agent must have stopped before the first failure is thrown.
  await Promise.allSettled(asking);
  const answers = await Promise.all(asking);

  return {
    replies: answers.flatMap(({ agent, at, answer }) => ('reason' in answer ? [] : [{ ...answer.reply, agent, at }])),
    absent: answers.flatMap(({ agent, answer }) => ('reason' in answer ? [{ agent, reason: answer.reason }] : [])),
    usage: addUsage(...answers.map(({ answer }) => answer.usage)),
  };
}
