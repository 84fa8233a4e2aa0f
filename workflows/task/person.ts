// The steps in which a task waits for a person. It holds no lease and no slot during them.
import { condition, workflowInfo } from '@temporalio/workflow';
import { workflowId } from '../../src/core/ids.js';
import { runSignals } from '../../src/core/messages/signals.js';
import { PERSON } from '../../src/core/run/time-spent.js';
import { DEFAULT_QUESTION_MINUTES, type Limits } from '../../src/core/settings/settings.js';
import { recordTakeover } from '../../src/core/task/takeover.js';
import { headline } from '../../src/core/text.js';
import { coordinatorActivities } from '../support/activities.js';
import { throwIfCancelled } from '../support/failures.js';
import type { TaskController } from './controller.js';

/** Waits until a person answers, or until the agent must go on with its best guess. */
export async function waitForAnswer(task: TaskController, question: string): Promise<void> {
  const { brief, state, messenger } = task;
  const { context } = brief;
  const { questions = [], agent } = state.progress;
  // A run of an earlier release has no `limits.question`.
  const limitMs = (context.limits as Partial<Limits>).question ?? DEFAULT_QUESTION_MINUTES * 60_000;
  const id = `${workflowInfo().workflowId.split('/').at(-1) ?? ''}/question/${questions.length + 1}`;
  const tellRun = (open: { id: string; question: string; until: string } | null) =>
    messenger.send(workflowId.run(context.project, context.run), runSignals.asks, {
      task: brief.task.id,
      question: open,
    });

  task.report('waiting', 'an answer to its question', PERSON);
  await tellRun({ id, question, until: new Date(Date.now() + limitMs).toISOString() });
  task.log(`waiting for a person to answer ${agent ?? 'the agent'}: ${headline(question, 300)}`);
  try {
    await condition(() => task.answers.has(id), limitMs, { summary: 'Time to answer' });
  } finally {
    const { answer = null, from = null } = task.answers.get(id) ?? {};
    state.progress.questions = [...questions, { question, answer, from }];
    state.question = null;
    await tellRun(null);
  }
  const given = task.answers.get(id);
  task.log(
    given
      ? `${given.from} answers: ${headline(given.answer, 200)}`
      : 'nobody has answered, so the agent goes on with its best guess',
  );
}

/** Opens the task's worktree for a person, and waits until they have left it. */
export async function letPersonWork(task: TaskController, { id, from }: { id: string; from: string }): Promise<void> {
  const { brief, state } = task;
  const { progress, paths, session, conflicted, freeTurns = 0 } = state;
  progress.startedAt ??= Date.now();
  Object.assign(state, { wasTakenOver: true, question: null });
  task.report('waiting', `${from}, who has taken the task over`, PERSON);
  task.log(`${from} takes over`);
  const attempt = progress.attempts + freeTurns + 1;
  const request = { id, brief, agent: progress.agent, attempt, paths, session, conflicted };
  const result = await coordinatorActivities(`${from} takes over`).takeOver(request);
  state.takeover = null;
  recordTakeover(state, brief, from, result);
  throwIfCancelled();
  task.log(state.setback?.reason ?? `${from} has finished`);
}
