import { expect, test } from 'vitest';
import { admitRuns, dropRequests, emptyProjectTable } from '../../../src/core/scheduling/project-table.js';

const asker = (name, more) => ({ ticket: name, workflow: name, run: name, priority: 'medium', overtaken: 0, ...more });
const run = (name, priority, phase = 'working') =>
  asker(name, { priority, maxRuns: 2, phase, account: { budget: {}, spent: {} } });
const admitted = (table) => admitRuns(table).map(({ run }) => run);

test('an urgent run starts beyond the run limit, and a low-priority run starts only when no other run is active', () => {
  const table = emptyProjectTable();
  table.runs.waiting.push(run('low', 'low'), run('one', 'medium'), run('two', 'medium'), run('high', 'high'));
  expect(admitted(table)).toEqual(['high', 'one']);
  table.runs.waiting.push(run('urgent', 'urgent'));
  expect(admitted(table)).toEqual(['urgent']);
  dropRequests(table, ({ run }) => ['high', 'one', 'urgent'].includes(run));
  expect(admitted(table)).toEqual(['two']);
  dropRequests(table, ({ run }) => run === 'two');
  expect(admitted(table)).toEqual(['low']);
});

test('a run that waits for a person does not block other runs', () => {
  const table = emptyProjectTable();
  const broke = { ...run('broke', 'medium'), account: { budget: { usd: 0 }, spent: {} } };
  table.runs.active.push(run('asking', 'medium', 'parked'), run('paused', 'medium'), broke);
  table.runs.paused.push('paused');
  table.runs.waiting.push(run('low', 'low'));
  expect(admitted(table)).toEqual(['low']);
});

test('runs get their roles in order, but a high-priority run does not wait for a medium-priority run', () => {
  const table = emptyProjectTable();
  table.runs.waiting.push(run('one', 'medium', 'forming'), run('two', 'medium', 'forming'));
  expect(admitted(table)).toEqual(['one']);
  table.runs.active[0].phase = 'parked';
  expect(admitted(table)).toEqual(['two']);
  table.runs.waiting.push(run('high', 'high', 'forming'));
  expect(admitted(table)).toEqual(['high']);
});

test('runs that can work in parallel get their roles at the same time, up to the run limit', () => {
  const table = emptyProjectTable();
  table.runs.waiting.push(...['a', 'b', 'c'].map((name) => ({ ...run(name, 'medium', 'forming'), isParallel: true })));
  expect(admitted(table)).toEqual(['a', 'b']);
});
