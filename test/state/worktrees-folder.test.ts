import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Repository } from '../../src/git/repository.js';
import { WorktreePool } from '../../src/git/worktree/pool.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { scratchFolder } from '../support/repository.js';

function stateWith(variable: string) {
  vi.stubEnv(variable, join(scratchFolder(), 'Application Support'));
  onTestFinished(() => void vi.unstubAllEnvs());
  return new StateFolder(scratchFolder());
}

test('the worktrees of a default state folder with a space are elsewhere, and as private', () => {
  const state = stateWith('XDG_DATA_HOME');
  expect(state.path).toContain('Application Support');
  expect(state.worktrees).toBe(
    join(process.env.HOME, '.local/share/swarm/projects', basename(state.path), 'worktrees'),
  );
  new WorktreePool(new Repository('', ''), state.worktrees).names();
  expect(statSync(state.worktrees).mode & 0o777).toBe(0o700);
});

test('the worktrees stay in a folder that the user has chosen', () => {
  const state = stateWith('SWARM_HOME');
  expect(state.worktrees).toBe(state.file('worktrees'));
});

test('a worktree in the earlier folder stays with its owner, and is given to no new task', () => {
  const [repository, earlier, folder] = [new Repository('', ''), scratchFolder(), scratchFolder()];
  const before = new WorktreePool(repository, earlier);
  const [kept, borrowed] = [before.claim('work', 'task'), before.claim('check', 'check')];
  const pool = new WorktreePool(repository, folder, earlier);

  pool.freeBorrowed();
  expect([pool.claim('work', 'task').path, pool.ownerOf(borrowed.path)]).toEqual([kept.path, null]);
  expect(pool.tryToClaimAt(kept.path, 'follow-up')).toBeUndefined();
  expect(pool.tryToClaimAt(join(scratchFolder(), 'work-1'), 'follow-up')).toBeUndefined();
  pool.free(kept);
  expect(pool.claim('work', 'next').path).toBe(join(folder, 'work-1'));
});
