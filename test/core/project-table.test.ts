import { expect, test } from 'vitest';
import {
  admitRuns,
  describeSlotWait,
  dropRequests,
  emptyProjectTable,
  grantSlots,
  nextWakeUp,
  updateAgent,
} from '../../src/core/project-table.js';

const asker = (name, more) => ({ ticket: name, workflow: name, run: name, priority: 'medium', overtaken: 0, ...more });
const run = (name, priority) => asker(name, { priority, maxRuns: 2 });
const claim = (task, ids, more = {}) => asker(task, { task, agents: ids.map((id) => ({ id, slots: 2 })), ...more });
const admitted = (table) => admitRuns(table).map(({ run }) => run);
const granted = (table, now = 0) => grantSlots(table, now).map(({ ticket, agent }) => `${ticket}:${agent}`);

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

test('work goes to the least busy agent, as far as the slots go', () => {
  const table = emptyProjectTable();
  table.slots.waiting.push(...['1', '2', '3', '4', '5'].map((task) => claim(task, ['a', 'b'])));
  expect(granted(table)).toEqual(['1:a', '2:b', '3:a', '4:b']);
  expect(describeSlotWait(table, table.slots.waiting[0], 0)).toBe('an agent: a is busy with 1, 3, b is busy with 2, 4');
});

test('a meeting learns that an agent is free, and takes no slot', () => {
  const table = emptyProjectTable();
  table.slots.waiting.push(claim('meeting', ['a'], { task: null }));
  expect(granted(table)).toEqual(['meeting:a']);
  expect(table.slots.held).toEqual([]);
});

test('an agent that is out of quota gets no work until its rest is over', () => {
  const table = emptyProjectTable();
  updateAgent(table, 'a', { lastSeen: 0, restsUntil: 60_000 });
  table.slots.waiting.push(claim('job', ['a']));
  expect(granted(table, 59_999)).toEqual([]);
  expect(describeSlotWait(table, table.slots.waiting[0], 0)).toBe('an agent: a is out of quota until 00:01:00 UTC');
  expect(granted(table, nextWakeUp(table, 0))).toEqual(['job:a']);
});
