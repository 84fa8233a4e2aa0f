// Puts an agent's work into Swarm's own index of the worktree.
import { existsSync } from 'node:fs';
import { lstat, mkdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { splitOnNul } from '../command.js';
import { findCaseRenames } from './case-renames.js';
import { NewFiles } from './new-files.js';
import type { HeldBack, UnsavedTurn } from './notes.js';
import type { Worktree } from './worktree.js';

/** Git must report each name as the disk spells it, or a rename that changes only the case is lost. */
const EXACT_CASE = { 'core.ignoreCase': 'false' };
const MAX_ARGUMENTS = 20;
const MAX_COMPARED_BYTES = 20_000_000;

interface Status {
  modified: string[];
  deleted: string[];
  unignored: string[];
  ignored: string[];
}

/** Returns what was held back. */
export async function stageWork(worktree: Worktree, turn: UnsavedTurn): Promise<HeldBack[]> {
  // If the folder was deleted, the missing files must not count as deleted by the agent.
  const isIntact = worktree.isIntact();
  await mkdir(worktree.path, { recursive: true });
  await worktree.removeStaleLock();
  // Without an index, every file would look new, and every missing file would look deleted.
  if (!existsSync(worktree.siblingPath('index'))) await worktree.git(['read-tree', turn.base]);

  const status = await statusWithoutNestedRepositories(worktree);
  const changesRules = [...status.modified, ...status.unignored].some((path) => path.endsWith('.gitignore'));
  const agents = status.ignored.length > 0 || changesRules ? await agentsIndex(worktree, turn.base) : null;
  const files = await NewFiles.sort(worktree, turn, { ...status, addedByAgent: agents?.added ?? [] });
  const { outdated, notNew } = await caseRenames(worktree, files.toAdd);
  const removed = [
    ...(isIntact ? status.deleted : []),
    ...outdated,
    ...(await ignoredAmong(worktree, agents?.removed)),
  ];
  const changed = [...(await withoutUntouched(worktree, status.modified)), ...files.toAdd];
  const skipped = new Set([...removed, ...notNew]);

  await updateIndex(worktree, ['--force-remove'], removed);
  await updateIndex(
    worktree,
    ['--add', '--remove', '--replace'],
    changed.filter((path) => !skipped.has(path)),
  );
  return files.heldBack;
}

async function readStatus(worktree: Worktree): Promise<Status> {
  const options = ['--no-renames', '--untracked-files=all', '--ignored=matching', '--ignore-submodules=dirty'];
  const entries = splitOnNul(await worktree.git(['status', '--porcelain', '-z', ...options], { config: EXACT_CASE }));
  // The first column compares with the user's HEAD, which has no meaning here.
  const marked = (marks: string) =>
    entries.filter((entry) => marks.includes(entry.charAt(1))).map((entry) => entry.slice(3));
  const ignored = marked('!').map((path) => path.replace(/\/$/, ''));
  return { modified: marked('MT'), deleted: marked('D'), unignored: marked('?'), ignored };
}

/**
 * Turns nested repositories into plain folders, unless they are new submodules. Scaffolding tools run `git init`, and
 * git would record such a folder as a broken submodule link, without its files.
 */
async function statusWithoutNestedRepositories(worktree: Worktree): Promise<Status> {
  for (;;) {
    const status = await readStatus(worktree);
    const declared = await readFile(join(worktree.path, '.gitmodules'), 'utf8').catch(() => '');
    const nested = status.unignored.filter(
      (path) => path.endsWith('/') && !declared.includes(`= ${path.slice(0, -1)}\n`),
    );
    if (nested.length === 0) return { ...status, unignored: status.unignored.map((path) => path.replace(/\/$/, '')) };
    await mkdir(join(worktree.path, '.git'), { recursive: true });
    for (const folder of nested) {
      await rename(join(worktree.path, folder, '.git'), join(worktree.path, '.git', `nested-${crypto.randomUUID()}`));
    }
  }
}

/** What the agent did with `git add --force` and `git rm --cached`. */
async function agentsIndex(worktree: Worktree, base: string): Promise<{ added: string[]; removed: string[] } | null> {
  if (!existsSync(join(worktree.path, '.git', 'index'))) return null;
  const { stdout } = await worktree.agentGit(['diff-index', '--cached', '-z', '--name-status', '--no-renames', base]);
  const fields = splitOnNul(stdout);
  const marked = (mark: string) => fields.filter((_, index) => index % 2 === 1 && fields[index - 1] === mark);
  return { added: marked('A'), removed: marked('D') };
}

async function ignoredAmong(worktree: Worktree, paths: readonly string[] = []): Promise<string[]> {
  if (paths.length === 0) return [];
  const { stdout } = await worktree.tryGit(['check-ignore', '--no-index', '-z', '--stdin'], { input: withNuls(paths) });
  return splitOnNul(stdout);
}

async function caseRenames(worktree: Worktree, added: readonly string[]): Promise<ReturnType<typeof findCaseRenames>> {
  const ignoresCase = added.length > 0 && existsSync(join(worktree.path, '.GIT'));
  return findCaseRenames(added, ignoresCase ? splitOnNul(await worktree.git(['ls-files', '-z'])) : []);
}

/**
 * Git also reports a file that nobody edited, if it was committed before a rule on line endings or a filter came into
 * force. Such a file is still exactly as git wrote it.
 */
async function withoutUntouched(worktree: Worktree, modified: readonly string[]): Promise<string[]> {
  if (modified.length === 0) return [];
  const copies = worktree.siblingPath('pristine');
  try {
    const { args, input } = asArguments(modified);
    await worktree.tryGit(['checkout-index', '--force', `--prefix=${copies}/`, ...args], { input });
    const changed = [];
    for (const path of modified) {
      if (!(await areSameFile(join(copies, path), join(worktree.path, path)))) changed.push(path);
    }
    return changed;
  } finally {
    await rm(copies, { recursive: true, force: true });
  }
}

async function areSameFile(...paths: [string, string]): Promise<boolean> {
  const [a, b] = await Promise.all(paths.map((path) => lstat(path).catch(() => null)));
  if (!a?.isFile() || !b?.isFile() || a.size !== b.size || a.size > MAX_COMPARED_BYTES) return false;
  const isExecutable = (mode: number) => (mode & 0o100) !== 0;
  return isExecutable(a.mode) === isExecutable(b.mode) && (await readFile(paths[0])).equals(await readFile(paths[1]));
}

async function updateIndex(worktree: Worktree, flags: readonly string[], paths: readonly string[]): Promise<void> {
  // A name that is not valid UTF-8 does not survive the listing, so git must find that file by a pattern.
  const patterns = paths.filter((path) => path.includes('\uFFFD')).map((path) => path.replace(/\uFFFD+/g, '*'));
  if (patterns.length > 0) await worktree.git(['add', '--all', '--', ...patterns]);
  if (paths.length === 0) return;
  const { args, input } = asArguments(paths);
  await worktree.git(['update-index', ...flags, ...args], { input, config: EXACT_CASE });
}

/** The shell pool cannot pass input with a NUL, and a new process costs a large service more than the command itself. */
function asArguments(paths: readonly string[]): { args: string[]; input?: string } {
  return paths.length <= MAX_ARGUMENTS
    ? { args: ['--', ...paths] }
    : { args: ['-z', '--stdin'], input: withNuls(paths) };
}

function withNuls(paths: readonly string[]): string {
  return paths.map((path) => `${path}\0`).join('');
}
