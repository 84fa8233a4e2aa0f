import { expect, test } from 'vitest';
import { findingsAsTasks } from '../../../src/core/plan/findings.js';
import { chainLengthsOf, skipDependants, tasksToStart } from '../../../src/core/plan/schedule.js';
import { planTask } from '../../../src/core/plan/schema.js';
import { pendingTask } from '../../../src/core/run/state.js';

const task = (id, more = {}) => ({ ...pendingTask(planTask({ id, prompt: id, files: [`${id}.ts`] })), ...more });
const many = (more = {}) => Array.from({ length: 500 }, (_, index) => task(`t${index}`, more));
const agents = ['a', 'b'].map((id) => ({ id, slots: 1 }));
const ids = (tasks) => tasks.map(({ id }) => id);
const starting = (tasks, { perSlot = undefined, isOptimistic = false } = {}) =>
  ids(tasksToStart(tasks, { agents, isOptimistic: () => isOptimistic, chainLengths: chainLengthsOf(tasks) }, perSlot));

test('a task starts when all of its dependencies have landed', () => {
  const tasks = [
    task('db', { status: 'landed' }),
    task('api', { after: ['db'] }),
    task('ui', { after: ['db', 'api'] }),
  ];
  expect(starting(tasks)).toEqual(['api']);
});

test('a large plan starts only a few tasks per slot at a time', () => {
  expect(starting(many())).toHaveLength(6);
});

test('many tasks that wait for one agent or one file do not block other tasks', () => {
  expect(starting([...many({ agent: 'a' }), task('other', { agent: 'b' })])).toContain('other');
  expect(starting([...many({ files: ['same.ts'] }), task('other')])).toContain('other');
});

test('the task with the longest chain behind it starts first', () => {
  const behind = (id, ...after) => task(id, { after });
  const tasks = [task('lone'), task('wide'), task('deep'), behind('w1', 'wide'), behind('w2', 'wide')];
  expect(starting([...tasks, behind('d2', 'd1'), behind('d1', 'deep')], { perSlot: 1 })).toEqual(['deep', 'wide']);
});

test('a task whose owner is busy starts on a free slot, unless it is pinned', () => {
  const owned = (more) => [task('first', { agent: 'a' }), task('second', { agent: 'a', ...more })];
  expect(starting(owned({}), { perSlot: 1 })).toEqual(['first', 'second']);
  expect(starting(owned({ pinned: true }), { perSlot: 1 })).toEqual(['first']);
  expect(starting([...owned({}), task('third', { agent: 'b' })], { perSlot: 1 })).toEqual(['first', 'third']);
});

test('optimistic tasks on one file each count as needing a slot', () => {
  expect(starting(many({ files: ['same.ts'] }), { isOptimistic: true })).toHaveLength(6);
});

test('a failed task skips its direct and indirect dependants, and no other task', () => {
  const tasks = [task('c', { after: ['b'] }), task('b', { after: ['a'] }), task('a', { status: 'failed' }), task('d')];
  expect(ids(skipDependants(tasks, 'a'))).toEqual(['b', 'c']);
  expect(tasks[0].progress.error).toBe('depends on a, which did not land');
});

test("a review's findings get unused ids, and duplicates of finished tasks are dropped", () => {
  const findings = [task('api'), task('UI', { prompt: 'Fix it' }), task('docs', { after: ['UI', 'api'] })];
  expect(findingsAsTasks(findings, [task('api'), task('ui')])).toMatchObject([
    { id: 'UI-2' },
    { id: 'docs', after: ['UI-2', 'api'] },
  ]);
});
