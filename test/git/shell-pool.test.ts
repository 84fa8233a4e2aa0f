import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ShellPool } from '../../src/git/shell-pool.js';
import { TestRepository } from '../support/repository.js';

/** Launchers whose git is this script. */
function launching(script) {
  const folder = new TestRepository();
  folder.write('git', `#!/bin/sh\n${script}\n`);
  chmodSync(join(folder.root, 'git'), 0o755);
  const launchers = new ShellPool({ PATH: `${folder.root}:${process.env.PATH}` });
  return (launch = {}) => launchers.run({ args: [], cwd: folder.root, env: {}, ...launch });
}

const text = fc
  .array(fc.constantFrom(...` \t'"\`$\\*;|&%-=c0n登`, '$(echo no)'), { maxLength: 12 })
  .map((parts) => parts.join(''));

test('arguments, variables and input reach git as they are', async () => {
  const run = launching('printf "[%s]" "$@" "$VALUE"; cat >&2; echo . >&2');
  await fc.assert(
    fc.asyncProperty(fc.array(text), text, fc.array(text), async (args, VALUE, lines) => {
      const input = lines.join('\n');
      const stdout = [...args, VALUE].map((word) => `[${word}]`).join('');
      expect(await run({ args, env: { VALUE }, input })).toEqual({ status: 0, stdout, stderr: `${input}.` });
    }),
    { numRuns: 100 },
  );
});

test('what a line cannot hold is left to the caller', () => {
  const run = launching('');
  expect([run({ args: ['a\nb'] }), run({ input: 'a\0' }), run({ input: 'x'.repeat(9000) })]).toEqual([
    null,
    null,
    null,
  ]);
});

test('long output, a failure, a missing folder and a killed git or shell are each told, and the next command works', async () => {
  const run = launching('eval "$1"');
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
