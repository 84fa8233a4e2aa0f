import { expect, test } from 'vitest';
import { rotateLogs } from '../../src/service/rotate-logs.js';
import { Journal } from '../../src/state/journal.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { scratchFolder, TestRepository } from '../support/repository.js';

const EVENT = { type: 'task_ended', run: 'r', subject: 't', text: 'landed' };

test("the journal's logs have a size limit, but keep the events whose hooks have not run", async () => {
  const state = new StateFolder(scratchFolder());
  const journal = new Journal(state);
  for (let token = 1; token <= 600; token++) {
    journal.recordLeases({ branch: 'b', held: [{ ticket: `t${token}`, token }] });
    journal.recordTask({ run: 'r', task: `t${token}`, status: 'landed', progress: { agent: 'a', endedAt: 1 } });
    journal.recordSignal('w', 'acquire');
  }
  expect(journal.contents.events).toHaveLength(600);
  journal.contents.hookedUpTo = 600;
  journal.addEvent(EVENT);
  await journal.save();

  const { events, allocations, history, signals } = new Journal(state).contents;
  expect([events, allocations, history.a, signals].map(({ length }) => length)).toEqual([500, 500, 100, 100]);
  expect([events.at(-1).seq, allocations.at(-1).token]).toEqual([601, 600]);
});

test("the service's log is rotated at 5 MB", async () => {
  const state = new StateFolder(scratchFolder());
  new TestRepository(state.path).write('service.log', 'x'.repeat(6_000_000));
  await rotateLogs(state);
  expect([state.read('service.log').length, state.read('service.log.1').length]).toEqual([0, 6_000_000]);
});

test('a client that was disconnected for a long time gets every saved event, and no unsaved event', async () => {
  const state = new StateFolder(scratchFolder());
  const journal = new Journal(state);
  for (let seq = 1; seq <= 1200; seq++) {
    journal.addEvent(EVENT);
    journal.contents.hookedUpTo = seq;
  }
  await journal.save();
  journal.addEvent(EVENT);

  const numbers = async (since, limit) => (await journal.eventsAfter(since, limit)).map(({ seq }) => seq);
  expect(await numbers(3, 2)).toEqual([4, 5]);
  expect(await numbers(0, 5000)).toEqual(Array.from({ length: 1200 }, (_, index) => index + 1));
});
