// The run's environment, as programs in one worktree get it. Whatever led into the user's checkout leads here instead.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import which from 'which';
import { replacePathsIn } from '../core/paths/checkout-paths.js';
import { FileIndex } from '../core/paths/from-text.js';
import { normalizePath, WHOLE_REPOSITORY } from '../core/paths/normalize.js';
import { unique } from '../core/text.js';
import { currentEnvironment } from './current.js';
import { findUsersPython, type UsersPython } from './python/users-python.js';
import { ensureVirtualEnvironment } from './python/virtual-environment.js';

/** These keep their value, even if the repository is the user's home folder. */
const NOT_REDIRECTED = /^(HOME|SHELL|TMPDIR|PWD|OLDPWD|_|(XDG|GIT|SSH|SWARM)_.*)$/;
/** These name where to search or write, so they are redirected even if the place does not exist in the worktree yet. */
const ALWAYS_REDIRECTED = /PATH$|^(PERL5LIB|RUBYLIB|CARGO_TARGET_DIR|UV_PROJECT_ENVIRONMENT)$/;
/** Installed dependencies fit only the version of the runtime that installed them. */
const RUNTIMES = ['node', 'python3', 'ruby', 'php', 'java'];

/** Which paths are redirected: those that git tracks, also those that the worktree has, or also those that it may get. */
type Scope = 'tracked' | 'existing' | 'all';

interface Folders {
  checkout: string;
  worktree: string;
  /** Where the worktree's own Python environment is, if it needs one. */
  venv: string;
}

export class WorktreeEnvironment {
  #tracked: Promise<FileIndex> | undefined;

  private constructor(
    private readonly folders: Folders,
    private readonly python: UsersPython | null,
    private readonly listTracked: () => Promise<string[]>,
  ) {}

  /** `listTracked` returns the files that git tracks in the user's checkout. */
  static async of(folders: Folders, listTracked: () => Promise<string[]>): Promise<WorktreeEnvironment> {
    return new WorktreeEnvironment(folders, await findUsersPython(folders.checkout), listTracked);
  }

  /** Changes when the user switches to another version of a runtime, or of a program that `commands` name. */
  toolchain(commands: readonly string[]): string {
    const { PATH, NODE_ENV } = currentEnvironment();
    const named = commands.flatMap((command) => command.match(/(?<=^|[;&|(]\s*)[\w.+-]+/gm) ?? []);
    const programs = unique([...RUNTIMES, ...named]).map((name) => {
      const path = which.sync(name, { nothrow: true, path: PATH });
      return path && [realpathSync(path), statSync(path).mtimeMs];
    });
    return JSON.stringify([programs, NODE_ENV, this.python?.stamp]);
  }

  /** Returns the variables that differ from the run's own. */
  async overrides(): Promise<Record<string, string>> {
    const { python, folders } = this;
    const variables: Record<string, string> = {};
    for (const [name, value = ''] of Object.entries(currentEnvironment())) {
      if (NOT_REDIRECTED.test(name)) continue;
      const changed = await (name === 'PATH'
        ? this.#redirectPath(value)
        : this.#redirect(value, ALWAYS_REDIRECTED.test(name) ? 'all' : 'existing'));
      if (changed !== value) variables[name] = changed;
    }
    if (!python) return variables;
    await ensureVirtualEnvironment(python, folders.venv, folders);
    // Python would otherwise write its bytecode into the user's environment.
    return { ...variables, VIRTUAL_ENV: folders.venv, PYTHONDONTWRITEBYTECODE: '1' };
  }

  /**
   * A command such as `cd /path/to/checkout && make test` must test the worktree. One that copies an untracked file from
   * the checkout must still find it.
   */
  redirectCommand(command: string): Promise<string> {
    const { python, folders } = this;
    const usersVenv = python && dirname(python.bin);
    if (!usersVenv || !existsSync(join(usersVenv, 'pyvenv.cfg'))) return this.#redirect(command, 'tracked');
    const ownPath = (rest: string, whole: string) => (existsSync(folders.venv + rest) ? folders.venv + rest : whole);
    return this.#redirect(replacePathsIn(command, usersVenv, ownPath), 'tracked');
  }

  /** The user may keep tools in an untracked folder of the checkout. Those stay available, unless `setup` makes its own. */
  async #redirectPath(path: string): Promise<string> {
    const entries = [];
    for (const entry of path.split(':')) {
      const [inWorktree, usable] = [await this.#redirect(entry, 'all'), await this.#redirect(entry, 'existing')];
      if (inWorktree !== entry) entries.push(inWorktree);
      if (entry === this.python?.bin) entries.push(join(this.folders.venv, 'bin'));
      if (usable === entry) entries.push(entry);
    }
    return entries.join(':');
  }

  async #redirect(text: string, scope: Scope): Promise<string> {
    const { checkout, worktree } = this.folders;
    if (!text.includes(checkout)) return text;
    const tracked = await (this.#tracked ??= this.listTracked().then((files) => new FileIndex(files)));
    return replacePathsIn(text, checkout, (rest, whole) => {
      const path = normalizePath(rest);
      const isTracked = path === WHOLE_REPOSITORY || tracked.hasFileOrFolder(path);
      const exists = scope !== 'tracked' && existsSync(worktree + rest);
      // An untracked file that only the checkout has, such as a key, is always read from there.
      const mayAppear = scope === 'all' && !(existsSync(whole) && statSync(whole).isFile());
      return isTracked || exists || mayAppear ? worktree + rest : whole;
    });
  }
}
