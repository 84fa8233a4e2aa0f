// Decides which of the untracked files in a worktree are the agent's work, and which are held back.
import { copyFile, link, lstat, mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isDependency, isGenerated, isScratch } from '../../core/paths/generated.js';
import { NamedPaths } from '../../core/paths/named.js';
import { splitOnNul } from '../command.js';
import { isDependencyFolder } from './dependencies.js';
import type { HeldBack, UnsavedTurn } from './notes.js';
import { filesBelow, isWithin } from '../../files/walk.js';
import type { Worktree } from './worktree.js';

/** GitHub warns of a larger file, and refuses one of twice this size. */
export const MAX_FILE_MB = 50;
/** An ignored folder with more files than this is taken for the output of a tool. */
const MAX_IGNORED_FILES = 200;

interface Untracked {
  unignored: string[];
  /** An ignored folder is one entry. */
  ignored: string[];
  /** The files that the agent added to its own index. */
  addedByAgent: string[];
}

export class NewFiles {
  readonly toAdd: string[] = [];
  readonly heldBack: HeldBack[] = [];
  readonly #named: NamedPaths;
  readonly #dependencyFolders = new Map<string, boolean>();

  private constructor(
    private readonly worktree: Worktree,
    private readonly turn: UnsavedTurn,
  ) {
    this.#named = new NamedPaths(turn);
  }

  static async sort(worktree: Worktree, turn: UnsavedTurn, untracked: Untracked): Promise<NewFiles> {
    const files = new NewFiles(worktree, turn);
    const isCarried = (path: string) => worktree.notes.carried.includes(path);
    const wanted = [...untracked.unignored];
    for (const entry of untracked.ignored.filter((path) => !isCarried(path))) {
      const found = await files.#wantedIn(entry, untracked.addedByAgent);
      wanted.push(...found.filter((path) => !isCarried(path)));
    }
    for (const path of wanted) await files.#addOrHoldBack(path);
    return files;
  }

  /** Returns the files in an ignored entry that the task names or that the agent added, and reports the others. */
  async #wantedIn(entry: string, addedByAgent: readonly string[]): Promise<string[]> {
    const root = this.worktree.path;
    const wanted = new Set<string>();
    for (const path of addedByAgent.filter((each) => isWithin(entry, each))) {
      if (await lstat(join(root, path)).catch(() => null)) wanted.add(path);
    }
    for (const { start } of this.#named.declaredWithin(entry)) {
      for (const { path } of await filesBelow(root, start, { skip: isScratch })) {
        if (this.#named.declares(path, entry)) wanted.add(path);
      }
    }

    const { setup, checkOutputs } = this.worktree.notes;
    const generated = [...(setup ? [...setup.installed, ...setup.built] : []), ...checkOutputs, ...this.turn.generated];
    if (isGenerated(entry) || generated.some((path) => isWithin(path.replace(/\/$/, ''), entry))) return [...wanted];
    const folder = this.#dependencyFolderOf(entry);
    if (folder !== undefined) {
      if (wanted.size === 0 && !(await this.#isIgnoredByRepository(folder))) this.#holdBack(folder, 'dependencies');
      return [...wanted];
    }
    const skip = (path: string) =>
      isGenerated(path) || isDependency(path) || this.worktree.notes.carried.includes(path);
    const files = await filesBelow(root, entry, { limit: MAX_IGNORED_FILES + 1, skip });
    for (const { path } of files) if (this.#named.mentions(path)) wanted.add(path);
    const others = files.length > MAX_IGNORED_FILES ? [] : files.filter(({ path }) => !wanted.has(path));
    for (const { path } of others) this.#holdBack(path, 'ignored');
    return [...wanted];
  }

  async #addOrHoldBack(path: string): Promise<void> {
    const folder = this.#dependencyFolderOf(path);
    if (folder !== undefined && !this.#named.declares(path, folder)) {
      this.#holdBack(folder, 'dependencies');
      return;
    }
    const size = (await lstat(join(this.worktree.path, path)).catch(() => null))?.size ?? 0;
    if (size > MAX_FILE_MB * 1024 * 1024 && !this.#named.names(path) && !(await this.#isInLfs(path))) {
      this.#holdBack(path, 'large', await this.#keepOutsideGit(path));
    } else this.toAdd.push(path);
  }

  #dependencyFolderOf(path: string): string | undefined {
    const segments = path.split('/');
    return segments
      .map((_, index) => segments.slice(0, index + 1).join('/'))
      .find((folder) => {
        const isOne = this.#dependencyFolders.get(folder) ?? isDependencyFolder(this.worktree.path, folder);
        this.#dependencyFolders.set(folder, isOne);
        return isOne;
      });
  }

  #holdBack(path: string, why: HeldBack['why'], keptIn: string | null = null): void {
    if (!this.heldBack.some((each) => each.path === path)) this.heldBack.push({ path, why, keptIn });
  }

  /** Nobody needs to be told that dependencies which the repository ignores did not land. */
  async #isIgnoredByRepository(path: string): Promise<boolean> {
    const config = { 'core.excludesFile': '/dev/null' };
    return (await this.worktree.tryGit(['check-ignore', '--quiet', '--', `./${path}`], { config })).exitCode === 0;
  }

  async #isInLfs(path: string): Promise<boolean> {
    return splitOnNul(await this.worktree.git(['check-attr', '-z', 'filter', '--', path])).at(-1) === 'lfs';
  }

  /** A large file in the user's object store would stay there for weeks, even on no branch. */
  async #keepOutsideGit(path: string): Promise<string | null> {
    if (this.turn.largeFiles === null) return null;
    const [from, to] = [join(this.worktree.path, path), join(this.turn.largeFiles, path)];
    await mkdir(dirname(to), { recursive: true });
    await rm(to, { force: true });
    await link(from, to).catch(() => copyFile(from, to));
    return to;
  }
}
