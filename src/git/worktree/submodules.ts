// Gives a worktree its submodules at their pinned commits. The objects come from the user's copy where there is one.
import { existsSync } from 'node:fs';
import { mkdir, realpath, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isDependency, isScratch } from '../../core/paths/generated.js';
import { headline, unique } from '../../core/text.js';
import { splitOnNul, tryGit, type GitOptions, type GitResult } from '../command.js';
import { SUBMODULE_MODE } from '../differences.js';
import type { Submodule } from './notes.js';
import { writeGitDir } from './private-git.js';
import { isWithin, removeTree } from '../../files/walk.js';
import type { Worktree } from './worktree.js';

const FETCH_TIMEOUT_MS = 10 * 60_000;

/** Runs git in a submodule, or in the worktree itself if `path` is empty. */
export function gitInSubmodule(
  worktree: Worktree,
  path: string,
  args: readonly string[],
  options?: Partial<GitOptions>,
): Promise<GitResult> {
  const cwd = join(worktree.path, path);
  // Without this check, git would use the repository around a submodule that somebody has deleted.
  if (!existsSync(join(cwd, '.git'))) return Promise.resolve({ exitCode: 1, stdout: '', stderr: `${path} is missing` });
  return tryGit(args, { cwd, ...options });
}

/** Returns a message for each submodule that could not be fetched. The checks may not need it, so that is no error. */
export async function checkOutSubmodules(worktree: Worktree): Promise<string[]> {
  const earlier = worktree.notes.submodules;
  if (earlier.length === 0 && !existsSync(join(worktree.path, '.gitmodules'))) return [];
  const submodules: Submodule[] = [];
  const problems: string[] = [];

  async function visit(parent: string, parentGitDir: string): Promise<void> {
    for (const { name, path: relativePath, commit } of await declaredIn(worktree, parent)) {
      const path = join(parent, relativePath);
      const gitDir = join(parentGitDir, 'modules', name);
      const known = earlier.find((each) => each.path === path && each.commit === commit);
      let isPresent = await borrowFromUser(worktree, path, gitDir, commit);
      // A fetch that failed is not repeated for every task.
      if (!isPresent && known?.isPresent !== false) {
        // Git would obey the settings of a repository that an agent has left in this place.
        if (!earlier.some((each) => each.path === path)) await emptyFolder(join(worktree.path, path));
        const update = ['submodule', 'update', '--init', '--force', '--checkout', '--', relativePath];
        const { exitCode, stderr } = await gitInSubmodule(worktree, parent, update, { timeoutMs: FETCH_TIMEOUT_MS });
        isPresent = exitCode === 0;
        const cause = headline(/^fatal: .*/m.exec(stderr)?.[0] ?? stderr, 200);
        if (!isPresent) {
          problems.push(
            `the submodule ${path} is empty, because it could not be fetched (${cause}); run \`git submodule update --init\` in your checkout`,
          );
        }
      }
      submodules.push({ path, commit, isPresent });
      await (isPresent ? visit(path, gitDir) : emptyFolder(join(worktree.path, path)));
    }
  }

  await visit('', join(worktree.path, '.git'));
  // Git leaves the files of a submodule that the commit no longer has.
  const removed = earlier.filter(({ path }) => !submodules.some((each) => isWithin(each.path, path)));
  for (const { path } of removed) {
    // A parent folder may have become a link, which could lead out of the worktree.
    const folder = join(await realpath(worktree.path), path);
    if ((await realpath(folder).catch(() => null)) === folder) await removeTree(folder);
  }
  if (removed.length > 0) await worktree.git(['checkout-index', '--all', '--force', '--index']);
  await worktree.note({ submodules });
  return problems;
}

async function declaredIn(
  worktree: Worktree,
  parent: string,
): Promise<{ name: string; path: string; commit: string }[]> {
  const git = async (...args: string[]) => splitOnNul((await gitInSubmodule(worktree, parent, args)).stdout);
  if (!existsSync(join(worktree.path, parent, '.gitmodules'))) return [];
  const settings = await git('config', '-z', '--file', '.gitmodules', '--list');
  const declared = settings.flatMap((entry) => {
    const [, name = '', path] = /^submodule\.(.+)\.path\n(.+)$/.exec(entry) ?? [];
    const isUsable = !name.split(/[/\\]/).includes('..') && !settings.includes(`submodule.${name}.update\nnone`);
    return path && isUsable ? { name, path } : [];
  });
  const links = (await git('ls-files', '-z', '--stage')).filter((entry) => entry.startsWith(SUBMODULE_MODE));
  return declared.flatMap(({ name, path }) => {
    const commit = links.find((entry) => entry.endsWith(`\t${path}`))?.split(' ')[1];
    return commit ? { name, path, commit } : [];
  });
}

/** Returns false if the user has not checked the submodule out, or if their copy lacks the commit. */
async function borrowFromUser(worktree: Worktree, path: string, gitDir: string, commit: string): Promise<boolean> {
  const { repository } = worktree;
  const usersFolder = join(repository.root, path);
  if (!existsSync(join(usersFolder, '.git'))) return false;
  const { stdout: borrowsFrom } = await tryGit(['rev-parse', '--absolute-git-dir'], { cwd: usersFolder });
  if (borrowsFrom === '') return false;

  const folder = join(worktree.path, path);
  const tags = await tryGit(['for-each-ref', '--format=%(objectname) %(refname)', 'refs/tags'], { cwd: usersFolder });
  const files = { HEAD: 'ref: refs/heads/unborn\n', 'packed-refs': tags.stdout && `${tags.stdout}\n` };
  const settings = { ...(await repository.missingIdentity()), 'core.worktree': folder };
  await writeGitDir(gitDir, { borrowsFrom, commit, keep: ['objects', 'modules', 'index'] }, files, settings);
  await mkdir(folder, { recursive: true });
  await rm(join(folder, '.git'), { recursive: true, force: true });
  await writeFile(join(folder, '.git'), `gitdir: ${gitDir}\n`);
  const checkout = ['checkout', '--quiet', '--force', '--detach', '--no-recurse-submodules', commit];
  if ((await gitInSubmodule(worktree, path, checkout)).exitCode === 0) return true;
  await gitInSubmodule(worktree, path, ['fetch', '--quiet', 'origin', commit], { timeoutMs: FETCH_TIMEOUT_MS });
  return (await gitInSubmodule(worktree, path, checkout)).exitCode === 0;
}

async function emptyFolder(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
}

/** The files that an agent changed inside submodules, whether it committed them there or not. */
export async function editsInSubmodules(worktree: Worktree): Promise<string[]> {
  const { submodules, setup } = worktree.notes;
  const fromSetup = [...(setup?.installed ?? []), ...(setup?.built ?? [])];
  const edits: string[] = [];
  for (const { path, commit } of submodules.filter(({ isPresent }) => isPresent)) {
    const outputs = await Promise.all([
      gitInSubmodule(worktree, path, [
        'diff',
        '-z',
        '--name-only',
        '--no-renames',
        '--ignore-submodules',
        commit,
        '--',
      ]),
      gitInSubmodule(worktree, path, ['ls-files', '-z', '--others', '--exclude-standard']),
    ]);
    edits.push(...outputs.flatMap(({ stdout }) => splitOnNul(stdout)).map((file) => `${path}/${file}`));
  }
  return unique(edits).filter(
    (file) => !isScratch(file) && !isDependency(file) && !fromSetup.some((output) => isWithin(output, file)),
  );
}
