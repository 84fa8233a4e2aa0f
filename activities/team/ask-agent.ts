// The `ask_agent` tool. The answer is a separate turn that needs no slot and has no `ask_agent` tool, so two members
// cannot deadlock.
import * as z from 'zod';
import { defineTool, type Tool } from '../../src/agents/tools/tool.js';
import { messageOf, UserError } from '../../src/core/errors.js';
import { idsOf } from '../../src/core/ids.js';
import { clip, headline } from '../../src/core/text.js';
import { numeric } from '../../src/core/validation/fields.js';
import { unknownName } from '../../src/core/validation/suggest.js';
import { Secrets } from '../../src/models/secrets.js';
import { answerPrompt } from '../../src/prompts/answer.js';
import { writeDialogue, type Dialogue } from '../../src/records/dialogues.js';
import { RunLog } from '../../src/state/run-log.js';
import type { Dependencies } from '../dependencies.js';
import { withAgent } from '../support/read-only-turns.js';
import type { Membership } from './membership.js';

const DEFAULT_SECONDS = 120;
const MAX_SECONDS = 300;
const MAX_QUESTIONS = 10;
const MAX_CHARACTERS = 10_000;

const shape = {
  agent: z.string().describe("The teammate's id"),
  question: z.string().min(1).max(MAX_CHARACTERS).describe('With all that it needs: it cannot see your changes'),
  seconds: numeric(z.number().positive().max(MAX_SECONDS))
    .nullish()
    .describe(`How long to wait; ${DEFAULT_SECONDS} by default`),
};

export function askAgentTool(dependencies: Dependencies, membership: Membership): Tool {
  const { agent: from, brief } = membership.request;
  const { context, task } = brief;
  let asked = 0;

  return defineTool('ask_agent', 'Asks a teammate a question, and waits for the answer.', shape, async (input) => {
    const others = idsOf(context.agents).filter((id) => id !== from);
    if (input.agent === from) throw new UserError('That is you.');
    if (!others.includes(input.agent)) throw new UserError(unknownName('teammate', input.agent, others));
    if (context.agents.some(({ id, host }) => id === input.agent && host !== dependencies.host)) {
      throw new UserError(`${input.agent} is on another machine, and cannot be asked. Decide for yourself.`);
    }
    if (++asked > MAX_QUESTIONS) throw new UserError(`You have asked ${MAX_QUESTIONS} questions. Decide for yourself.`);

    const log = new RunLog(dependencies.state, context.run);
    const question = new Secrets(dependencies.settingsOf(context.run)).redact(input.question);
    const questionRecord = {
      run: context.run,
      task: task.id,
      from,
      to: input.agent,
      question,
      asked_at: new Date().toISOString(),
    };
    log.step(task.id, `${from} asks ${input.agent}: ${headline(question, 100)}`);
    const dialogue = {
      ...questionRecord,
      ...(await answerTo(dependencies, membership, questionRecord, input.seconds ?? DEFAULT_SECONDS)),
    };
    await writeDialogue(dependencies.repository.root, dialogue).catch((error: unknown) => {
      log.step(task.id, `the dialogue could not be written: ${messageOf(error)}`);
    });
    if (dialogue.answer === null) throw new UserError(`${dialogue.error ?? ''}. Decide for yourself.`);
    return dialogue.answer;
  });
}

async function answerTo(
  dependencies: Dependencies,
  { request, commit, signal, onUsage }: Membership,
  { to, question }: Pick<Dialogue, 'to' | 'question'>,
  seconds: number,
): Promise<Pick<Dialogue, 'outcome' | 'answer' | 'error' | 'ended_at'>> {
  const { context, task, team } = request.brief;
  const deadline = AbortSignal.timeout(Math.ceil(seconds * 1000));

  const facts = { task: task.id, role: team.find(({ agent }) => agent === to)?.role };
  const { failure, reply, usage } = await withAgent(
    dependencies,
    to,
    { context, commit, kind: 'answer', signal: AbortSignal.any([signal, deadline]), facts },
    (askOnce) => askOnce({ prompt: answerPrompt(request, to, question), schema: null, session: null }),
  );
  onUsage(usage);

  const ended_at = new Date().toISOString();
  if (!failure) {
    return { outcome: 'answered', answer: clip(reply.trim(), MAX_CHARACTERS) || '(nothing)', error: null, ended_at };
  }
  if (deadline.aborted) {
    return { outcome: 'timed_out', answer: null, error: `${to} did not answer within ${seconds}s`, ended_at };
  }
  return { outcome: 'failed', answer: null, error: `${to} ${failure.reason}`, ended_at };
}
