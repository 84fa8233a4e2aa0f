// Swarm runs git in a worktree from outside the sandbox. Git's settings can name commands, and a link in `.git` can lead
// anywhere. So whatever a program in the sandbox did to either is undone before Swarm uses the worktree again.
import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import type { Notes } from './notes.js';

interface Worktree {
  path: string;
  notes: Notes;
  siblingPath: (extension: string) => string;
}

/** The files of a git folder that hold settings, or that tell git to take them from elsewhere. */
const SETTINGS_FILES = ['config', 'config.worktree', 'commondir', 'alternates'];
export const SAVED_SETTINGS = 'git-settings';

/** The text of each file, by its path in the worktree. Null for a submodule's `.git` that did not exist. */
const savedSchema = z.record(z.string(), z.string().nullable());

/** Call this before a sandbox gets the worktree. The copy is kept on disk, so that a crash does not lose it. */
export async function saveGitSettings(worktree: Worktree): Promise<void> {
  restoreGitSettings(worktree);
  const gitFiles = worktree.notes.submodules.map(({ path }) => join(path, '.git'));
  const settings = entriesOfGitFolder(worktree.path).filter(isSettingsFile);
  const saved = [...gitFiles, ...settings].map((path) => {
    const isFile = lstatSync(join(worktree.path, path), { throwIfNoEntry: false })?.isFile();
    return [path, isFile ? readFileSync(join(worktree.path, path), 'utf8') : null];
  });
  await writeFileAtomic(worktree.siblingPath(SAVED_SETTINGS), JSON.stringify(Object.fromEntries(saved)), {
    fsync: false,
  });
}

/** Does nothing unless a sandbox has had the worktree since the last call. */
export function restoreGitSettings(worktree: Worktree): void {
  const file = worktree.siblingPath(SAVED_SETTINGS);
  if (!existsSync(file)) return;
  const inWorktree = (path: string) => join(worktree.path, path);
  const remove = (path: string) => rmSync(inWorktree(path), { recursive: true, force: true });
  const statsOf = (path: string) => lstatSync(inWorktree(path), { throwIfNoEntry: false });

  if (!statsOf('.git')?.isDirectory()) remove('.git');
  for (const path of entriesOfGitFolder(worktree.path)) {
    const stats = statsOf(path);
    const isPlain = stats?.isFile() === true || stats?.isDirectory() === true;
    if (!isPlain || path === '.git/hooks' || (stats.isFile() && isSettingsFile(path))) remove(path);
  }
  for (const [path, text] of Object.entries(parseJson(savedSchema, readFileSync(file, 'utf8')) ?? {})) {
    const blocker = parentsOf(path).find((parent) => !statsOf(parent)?.isDirectory());
    // Swarm would follow a link in place of a submodule. A folder that the agent has deleted stays deleted.
    if (blocker !== undefined && statsOf(blocker)?.isSymbolicLink()) remove(blocker);
    if (blocker !== undefined) continue;
    remove(path);
    if (text !== null) writeFileSync(inWorktree(path), text);
  }
  rmSync(file, { force: true });
}

/** A branch may be named `config` too. */
function isSettingsFile(path: string): boolean {
  return SETTINGS_FILES.includes(basename(path)) && !/^\.git\/(logs\/)?refs\//.test(path);
}

/** The outermost comes first. */
function parentsOf(path: string): string[] {
  return dirname(path) === '.' ? [] : [...parentsOf(dirname(path)), dirname(path)];
}

/** Follows no link. */
function entriesOfGitFolder(root: string, path = '.git'): string[] {
  const stats = lstatSync(join(root, path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return [];
  if ((stats.mode & 0o700) !== 0o700) chmodSync(join(root, path), 0o700);
  return readdirSync(join(root, path)).flatMap((name) => [
    ...entriesOfGitFolder(root, `${path}/${name}`),
    `${path}/${name}`,
  ]);
}
