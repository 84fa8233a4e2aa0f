import { expect, test } from 'vitest';
import { findingsAsTasks } from '../../../src/core/plan/findings.js';
import { skipDependants, tasksToStart } from '../../../src/core/plan/schedule.js';
import { planTask } from '../../../src/core/plan/schema.js';
import { pendingTask } from '../../../src/core/run/state.js';

const task = (id, more = {}) => ({ ...pendingTask(planTask({ id, prompt: id, files: [`${id}.ts`] })), ...more });
const many = (more = {}) => Array.from({ length: 500 }, (_, index) => task(`t${index}`, more));
const agents = ['a', 'b'].map((id) => ({ id, slots: 1 }));
const ids = (tasks) => tasks.map(({ id }) => id);

test('a task starts when all of its dependencies have landed', () => {
  const tasks = [
    task('db', { status: 'landed' }),
    task('api', { after: ['db'] }),
    task('ui', { after: ['db', 'api'] }),
  ];
  expect(ids(tasksToStart(tasks, agents))).toEqual(['api']);
});

test('a large plan starts only a few tasks per slot at a time', () => {
  expect(tasksToStart(many(), agents)).toHaveLength(6);
});

test('many tasks that wait for one agent or one file do not block other tasks', () => {
  expect(ids(tasksToStart([...many({ agent: 'a' }), task('other', { agent: 'b' })], agents))).toContain('other');
  expect(ids(tasksToStart([...many({ files: ['same.ts'] }), task('other')], agents))).toContain('other');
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
