import { expect, test } from 'vitest';
import { planTask } from '../../../src/core/plan/schema.js';
import { newRun, pendingTask } from '../../../src/core/run/state.js';
import { summarize } from '../../../src/core/summary/summary.js';

function runWithReplies(replies: string[]) {
  const tasks = replies.map((summary, index) => {
    const task = pendingTask(planTask({ id: `t${index}`, prompt: 'Do it' }));
    return { ...task, status: 'landed', progress: { ...task.progress, summary } };
  });
  return newRun({ kind: 'request', title: 'Do it', context: { language: 'en', checks: [] }, tasks });
}

test.for([
  { tasks: 120, characters: 10, shown: 100 },
  { tasks: 10, characters: 16_000, shown: 4 },
])('of $tasks replies of $characters characters, $shown are shown whole', ({ tasks, characters, shown }) => {
  const reply = 'x'.repeat(characters);
  const [changed, notDone] = summarize(
    runWithReplies([...Array(tasks).fill(reply), 'Changed: More.\nNot done: Refunds.']),
  );

  expect(changed.items.map(({ text }) => text)).toEqual([
    ...Array(shown).fill(reply),
    `There are ${tasks + 1 - shown} more. Each task's page has its whole reply.`,
  ]);
  expect(notDone.items).toEqual([{ task: `t${tasks}`, text: 'Refunds.' }]);
});
