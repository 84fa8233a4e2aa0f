import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tryGit, useShellPool } from '../../src/git/command.js';
import { TestRepository } from '../support/repository.js';

const folder = new TestRepository();
folder.write('git', '#!/bin/sh\neval "$SCRIPT"\n');
chmodSync(join(folder.root, 'git'), 0o755);
process.env.PATH = `${folder.root}:${process.env.PATH}`;
useShellPool();

// A command that runs git hooks never goes through the shell pool.
describe.for([
  ['started directly', true],
  ['through the shell pool', false],
])('git %s', ([, hooks]) => {
  const run = (SCRIPT) => tryGit(['status'], { cwd: folder.root, env: { SCRIPT }, hooks });

  test.for([1, 128, 129, 254, 255])('exit code %d is reported as an exit code, not as a signal', async (exitCode) => {
    expect(await run(`echo "error: no" >&2; exit ${exitCode}`)).toMatchObject({ exitCode, stderr: 'error: no' });
  });

  test.for(['HUP', 'TERM', 'KILL'])('SIG%s is reported as a signal', async (signal) => {
    await expect(run(`kill -${signal} $$`)).rejects.toThrow(/^git status was killed by/);
  });
});
