import { expect, test } from 'vitest';
import { recordOffer } from '../../../src/core/scheduling/hosts.js';
import { emptyProjectTable, endCooldowns, updateAgent } from '../../../src/core/scheduling/project-table.js';
import { describeSlotWait, grantSlots, nextWakeUp, slotsToInterrupt } from '../../../src/core/scheduling/slots.js';

const profiles = (ids) => ids.map((id) => ({ id, slots: 2, host: 'local' }));
const claim = (task, agents, { standIns = [], ...more } = {}) => ({
  ...{ ticket: task, workflow: task, run: 'run', priority: 'medium', overtaken: 0, purpose: 'work', rest: null },
  ...{ task, agents: profiles(agents), standIns: profiles(standIns), ...more },
});
const granted = (table, now = 0) => grantSlots(table, now).map(({ ticket, agent }) => `${ticket}:${agent}`);
const firstWait = (table) => describeSlotWait(table, table.slots.waiting[0], 0);

function tableWith(claims, { resting = [], account = undefined } = {}) {
  const table = emptyProjectTable();
  for (const id of resting) updateAgent(table, id, { lastSeen: 0, rest: { until: 60_000, reason: 'is out of quota' } });
  if (account) table.runs.active.push({ run: 'run', account });
  table.slots.waiting.push(...claims);
  return table;
}

test('work goes to the least busy agent with a free slot, and waits unless it may go to another agent', () => {
  const table = tableWith(['1', '2', '3', '4', '5'].map((task) => claim(task, ['a', 'b'], { standIns: ['c'] })));
  expect(granted(table)).toEqual(['1:a', '2:b', '3:a', '4:b']);
  expect(firstWait(table).reason).toBe('an agent: a is busy with 1, 3, b is busy with 2, 4');
});

test('a task whose owner is busy goes to a free agent, but not to the owner of another waiting task', () => {
  const owned = (task, owner, other) => claim(task, [owner], { standIns: [other], ifBusy: [other] });
  const ofA = ['1', '2', '3', '4'].map((task) => owned(task, 'a', 'b'));
  expect(granted(tableWith([...ofA, owned('5', 'b', 'a')]))).toEqual(['1:a', '2:a', '5:b', '3:b']);
});

test('the longest chain of a run is served first, and overtakes no other run', () => {
  const waiters = [claim('short', ['a']), claim('other', ['a'], { run: 'other' })];
  const table = tableWith([
    ...waiters,
    ...['long', 'longer'].map((task) => claim(task, ['a'], { chainLength: task.length })),
  ]);
  expect(granted(table)).toEqual(['longer:a', 'other:a']);
});

test('a task that has collided is served first, but not before a higher priority', () => {
  const waiters = [claim('old', ['a'], { chainLength: 5 }), claim('high', ['a'], { run: 'other', priority: 'high' })];
  expect(granted(tableWith([...waiters, claim('repair', ['a'], { goesFirst: true })]))).toEqual(['high:a', 'repair:a']);
});

test('a meeting takes no slot, and sees an idle agent as free even if the agent is out of quota', () => {
  const table = tableWith([claim('meeting', ['a'], { purpose: 'meeting' })], { resting: ['a'] });
  expect(granted(table)).toEqual(['meeting:a']);
  expect(table.slots.held).toEqual([]);
});

test('a fallback agent takes the work of an agent that is out of quota; without a fallback, the task must stand by', () => {
  const table = tableWith([claim('free', ['a'], { standIns: ['b'] }), claim('pinned', ['a'])], { resting: ['a'] });
  expect(granted(table)).toEqual(['free:b', 'pinned:null']);
});

test('a task stands by until the cooldown expires or a person ends the cooldown', () => {
  const standingBy = () => tableWith([claim('job', ['a'], { purpose: 'standby' })], { resting: ['a'] });
  const table = standingBy();
  expect(granted(table, 59_999)).toEqual([]);
  expect(firstWait(table)).toEqual({
    reason: 'an agent: a is out of quota, and is tried again at 00:01:00 UTC',
    limits: [],
  });
  expect(granted(table, nextWakeUp(table, 0))).toEqual(['job:a']);

  const resumed = standingBy();
  endCooldowns(resumed);
  expect(granted(resumed)).toEqual(['job:a']);
});

test('a person is needed only when every eligible agent has reached its budget', () => {
  const account = { budget: { 'agent.usd': 1 }, spent: { 'agent a': { usd: 1, tokens: 0 } } };
  const job = (standIns) => [claim('job', ['a'], { purpose: 'standby', standIns })];
  expect(granted(tableWith(job(['b']), { account }))).toEqual(['job:b']);
  expect(firstWait(tableWith(job(['b']), { account, resting: ['b'] })).limits).toEqual([]);
  expect(firstWait(tableWith(job([]), { account }))).toEqual({
    reason: 'a person to raise the budget: agent a has spent $1.00 of its $1.00',
    limits: ['agent.usd'],
  });
});

test('each urgent task interrupts one other task, the lowest priority and newest first', () => {
  const table = tableWith([
    claim('low', ['a'], { priority: 'low' }),
    claim('old', ['a']),
    claim('new', ['b']),
    claim('hot', ['b'], { priority: 'urgent' }),
  ]);
  granted(table);
  const interrupted = () => slotsToInterrupt(table, 0).map(({ slot }) => slot.task);
  table.slots.waiting.push(claim('high', ['a', 'b'], { priority: 'high' }));
  expect(interrupted()).toEqual([]);
  table.slots.waiting.push(...['one', 'two'].map((task) => claim(task, ['a', 'b'], { priority: 'urgent' })));
  expect(interrupted()).toEqual(['low', 'new']);
  expect(interrupted()).toEqual([]);
});

test('a reserved agent takes only urgent work until the reservation expires', () => {
  const table = tableWith([claim('queued', ['a'])]);
  updateAgent(table, 'a', { lastSeen: 0, reservedUntil: 5000 });
  expect(granted(table)).toEqual([]);
  expect(nextWakeUp(table, 0)).toBe(5000);
  expect(granted(structuredClone(table), 5000)).toEqual(['queued:a']);
  table.slots.waiting.push(claim('fire', ['a'], { priority: 'urgent' }));
  expect(granted(table)).toEqual(['fire:a', 'queued:a']);
});

test('a fallback agent replaces an agent whose host has stopped responding', () => {
  const remote = { id: 'far', slots: 1, host: 'east' };
  const grantedAt = (now) => {
    const table = tableWith([{ ...claim('job', [], { standIns: ['near'] }), agents: [remote] }]);
    recordOffer(table.hosts, { id: 'east', agents: [remote] }, 0);
    return granted(table, now);
  };
  expect([grantedAt(10_000), grantedAt(30_000)]).toEqual([['job:far'], ['job:near']]);
});
