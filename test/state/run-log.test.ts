import { appendFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RunLog } from '../../src/state/run-log.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { scratchFolder } from '../support/repository.js';

const newLog = () => new RunLog(new StateFolder(scratchFolder()), 'run');
const texts = ({ entries }) => entries.map(({ text }) => text);

test('paging backwards or forwards returns each entry once, across chunks and with an incomplete last line', async () => {
  const log = newLog();
  const written = Array.from({ length: 900 }, (_, index) => `${index} ${'登'.repeat((index * 37) % 2000)}`);
  for (const text of written) log.step('job', text);
  const whole = log.size();
  appendFileSync(log.path, '{"at":"20');

  const [backwards, forwards] = [[], []];
  for (let page = { start: undefined }; page.start !== 0;) {
    backwards.unshift(...texts((page = await log.page({ before: page.start, limit: 400 }))));
  }
  for (let page = { next: 0 }; page.next < whole;) {
    forwards.push(...texts((page = await log.page({ from: page.next, limit: 400 }))));
  }
  expect([backwards, forwards]).toEqual([written, written]);
  expect((await log.page({})).next).toBe(whole);
});

test("a task's log page includes the checks of its batch, and nothing from a task with a similar name", async () => {
  const log = newLog();
  log.step('t1', 'own step');
  log.step('t10', 'mentions "t1"');
  const check = log.output('t2/check', String, ['t1']);
  check.write('batch passes\n');
  check.close();

  expect(texts(await log.page({ task: 't1' }))).toEqual(['own step', 'batch passes']);
  expect(texts(await log.page({ task: 't1', checks: true }))).toEqual(['batch passes']);
  expect(await newLog().page({})).toEqual({ entries: [], start: 0, next: 0 });
});
