import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { processTable, psTable } from '../../src/process/table.js';
import { identify, isAlive } from '../../src/process/terminate.js';

test.for([
  ["this system's table", processTable],
  ['`ps`', psTable],
])('%s gives the parent, group and environment of a process', async ([, table]) => {
  const child = execa('sleep', ['1000'], { env: { MARK: 'marked-by-the-test' }, detached: true, reject: false });
  onTestFinished(() => void child.kill());
  const found = table.get(child.pid);

  expect(found).toMatchObject({ pid: child.pid, parent: process.pid, group: child.pid });
  expect(found.started).toBeGreaterThanOrEqual(table.get(process.pid).started);
  expect(table.all()).toContainEqual(found);
  expect(table.withTag([table.get(process.pid), found], { text: 'MARK=marked-by-the-test', digits: 'none' })).toEqual([
    found,
  ]);

  child.kill();
  await child;
  expect(table.get(child.pid)).toBeUndefined();
});

test('a process does not count as alive when a later process has reused its pid', () => {
  const { pid, started } = identify(process.pid);
  expect([isAlive({ pid, started }), isAlive({ pid, started: started - 1 })]).toEqual([true, false]);
});
