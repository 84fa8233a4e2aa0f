import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ShellPool } from '../../src/git/shell-pool.js';
import { processTable } from '../../src/process/table.js';
import { TestRepository } from '../support/repository.js';

/** Returns the `run` function of a shell pool that runs `script` in place of git. */
function poolWithGit(script, timeoutMs) {
  const folder = new TestRepository();
  folder.write('git', `#!/bin/sh\n${script}\n`);
  chmodSync(join(folder.root, 'git'), 0o755);
  const pool = new ShellPool({ PATH: `${folder.root}:${process.env.PATH}` }, timeoutMs);
  return (launch = {}) => pool.run({ args: [], cwd: folder.root, env: {}, ...launch });
}

const text = fc
  .array(fc.constantFrom(...` \t'"\`$\\*;|&%-=c0n登`, '$(echo no)'), { maxLength: 12 })
  .map((parts) => parts.join(''));

test('arguments, environment variables and input reach git unchanged', async () => {
  const run = poolWithGit('printf "[%s]" "$@" "$VALUE"; cat >&2; echo . >&2');
  await fc.assert(
    fc.asyncProperty(fc.array(text), text, fc.array(text), async (args, VALUE, lines) => {
      const input = lines.join('\n');
      const stdout = [...args, VALUE].map((word) => `[${word}]`).join('');
      expect(await run({ args, env: { VALUE }, input })).toEqual({ status: 0, stdout, stderr: `${input}.` });
    }),
    { numRuns: 100 },
  );
});

test('the pool declines a command with a newline in an argument, or with a NUL byte or too much text in its input', () => {
  const run = poolWithGit('');
  expect([run({ args: ['a\nb'] }), run({ input: 'a\0' }), run({ input: 'x'.repeat(9000) })]).toEqual([
    null,
    null,
    null,
  ]);
});

test('long output, a failure, a missing folder and a killed git or shell are each reported, and the next command works', async () => {
  const run = poolWithGit('eval "$1"');
  const statusOf = async (launch) => (await run(launch)).status;
  expect((await run({ args: ['seq 200000'] })).stdout.split('\n')).toHaveLength(200_000);
  expect([
    await statusOf({ args: ['exit 3'] }),
    await statusOf({ cwd: '/none/such' }),
    await statusOf({ args: ['kill -9 $$'] }),
  ]).toEqual([3, 127, 137]);
  await expect(run({ args: ['kill -9 $PPID'] })).rejects.toThrow('has ended');
  expect((await run({ args: ['echo fine'] })).stdout).toBe('fine');
});

test('a command that hangs is killed at the deadline', async () => {
  const marker = crypto.randomUUID();
  const run = poolWithGit('exec sleep 1000', 200);
  await expect(run({ env: { MARKER: marker } })).rejects.toThrow('git did not finish within 0.2 s');
  const tag = { text: `MARKER=${marker}`, digits: 'none' };
  await expect.poll(() => processTable.withTag(processTable.all(), tag)).toEqual([]);
});

test('a command finishes even if its background process keeps writing', async () => {
  const run = poolWithGit('yes | head -c 20000000 >&2 & echo done');
  expect(await run()).toMatchObject({ status: 0, stdout: 'done' });
});
