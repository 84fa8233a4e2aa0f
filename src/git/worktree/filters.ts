// Makes the user's clean and smudge filters, such as git-crypt's, work for an agent's git too.
import { cp, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { fileStamp } from '../../files/text-file.js';
import { splitOnNul } from '../command.js';
import type { Repository } from '../repository.js';
import { filesBelow } from '../../files/walk.js';

/** Git's own entries in `.git`, and those of tools that keep large stores there. */
const NOT_A_FILTERS =
  /^([A-Z_]+|config.*|description|index.*|sharedindex.*|packed-refs.*|shallow|gc\..*|.*\.lock|objects|refs|reftable|logs|info|hooks|branches|remotes|modules|worktrees|rebase-.*|sequencer|rr-cache|lost-found|lfs|annex|svn|swarm-.*)$/;
/** Keys and scripts are small. */
const MAX = { files: 100, bytes: 1_000_000 };

const cache = new WeakMap<Repository, { stamp: string; settings: Record<string, string> }>();

/** A worktree is in another folder than the checkout, so a conditional include may not give it these settings. */
export async function filterSettings(repository: Repository): Promise<Record<string, string>> {
  const stamp = fileStamp(join(repository.gitDir, 'config'));
  const cached = cache.get(repository);
  if (cached?.stamp === stamp) return cached.settings;
  const { stdout } = await repository.tryGit(['config', '-z', '--get-regexp', String.raw`^filter\.`]);
  const entries = splitOnNul(stdout).map((entry) => {
    const [key = '', ...value] = entry.split('\n');
    return [key, value.length > 0 ? value.join('\n') : 'true'] as const;
  });
  // Git LFS needs only `lfs.storage`, which every worktree has.
  const settings = Object.fromEntries(entries.filter(([key]) => !key.startsWith('filter.lfs.')));
  cache.set(repository, { stamp, settings });
  return settings;
}

/** Filters keep their keys and scripts in `.git`, under names of their own. */
export async function copyFilterFiles(from: string, to: string): Promise<void> {
  for (const name of (await readdir(from)).filter((each) => !NOT_A_FILTERS.test(each))) {
    const files = await filesBelow(from, name, { limit: MAX.files + 1 });
    const bytes = files.reduce((sum, { size }) => sum + size, 0);
    if (files.length === 0 || files.length > MAX.files || bytes > MAX.bytes) continue;
    // Other tools keep sockets and short-lived files here, which cannot be copied.
    await cp(join(from, name), join(to, name), { recursive: true }).catch(() => undefined);
  }
}
