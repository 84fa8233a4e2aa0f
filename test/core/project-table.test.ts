import { expect, test } from 'vitest';
import { admitRuns, dropRequests, emptyProjectTable } from '../../src/core/project-table.js';

const asker = (name, more) => ({ ticket: name, workflow: name, run: name, priority: 'medium', overtaken: 0, ...more });
const run = (name, priority) => asker(name, { priority, maxRuns: 2 });
const admitted = (table) => admitRuns(table).map(({ run }) => run);

test('an urgent run starts beyond the limit, and a low one only when nothing else is going on', () => {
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
