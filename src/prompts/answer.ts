import { paragraphs } from '../core/text.js';
import type { WorkRequest } from '../core/turns/requests.js';
import { describeRole, replyLanguage, section } from './parts.js';

/** The prompt for an agent that answers a teammate's question. */
export function answerPrompt({ agent: asker, brief }: WorkRequest, agent: string, question: string): string {
  const { context, task, team, agreed } = brief;
  const member = team.find((each) => each.agent === agent) ?? { role: 'developer', focus: [] };
  return paragraphs(
    `You are ${agent}, one of a team of coding agents on this repository. ${describeRole(member)} ` +
      `${asker} has a question for you, and is waiting. Your working directory has what had landed when that task began. Change nothing there.`,
    context.request !== task.prompt && section('The request that the team works on', context.request),
    section('What the meeting decided', agreed),
    section(`The task of ${asker}`, task.prompt),
    section('The question', question),
    section('Your reply', 'Answer in a few sentences. If you do not know, say so.', replyLanguage(context)),
  );
}
