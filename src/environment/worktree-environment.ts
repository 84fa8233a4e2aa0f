// The run's environment, as programs in one worktree get it. Whatever led into the user's checkout leads here instead.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import which from 'which';
import { replacePathsIn } from '../core/paths/checkout-paths.js';
import { unique } from '../core/text.js';
import { currentEnvironment } from './current.js';
import { ensureVirtualEnvironment, findUsersPython, type UsersPython } from './python.js';

/** These keep their value, even if the repository is the user's home folder. */
const NOT_REDIRECTED = /^(HOME|SHELL|TMPDIR|PWD|OLDPWD|_|(XDG|GIT|SSH|SWARM)_.*)$/;
/** These name where to search or write, so they are redirected even if the place does not exist in the worktree yet. */
const ALWAYS_REDIRECTED = /PATH$|^(PERL5LIB|RUBYLIB|CARGO_TARGET_DIR|UV_PROJECT_ENVIRONMENT)$/;
/** Installed dependencies fit only the version of the runtime that installed them. */
const RUNTIMES = ['node', 'python3', 'ruby', 'php', 'java'];

interface Folders {
  checkout: string;
  worktree: string;
  /** Where the worktree's own Python environment is, if it needs one. */
  venv: string;
}

export class WorktreeEnvironment {
  private constructor(
    private readonly folders: Folders,
    private readonly python: UsersPython | null,
  ) {}

  static async of(folders: Folders): Promise<WorktreeEnvironment> {
    return new WorktreeEnvironment(folders, await findUsersPython(folders.checkout));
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
    const { PATH = '', ...others } = currentEnvironment();
    const redirected = Object.entries(others).flatMap(([name, value = '']) => {
      const changed = NOT_REDIRECTED.test(name) ? value : this.#redirect(value, ALWAYS_REDIRECTED.test(name));
      return changed === value ? [] : [[name, changed] as const];
    });
    const path = PATH.split(':').flatMap((entry) => {
      const inWorktree = this.#redirect(entry, true);
      // The user may keep tools in an untracked folder of the checkout. Those stay available.
      const usersOwn = inWorktree !== entry && existsSync(inWorktree) ? [] : [entry];
      return [
        ...(inWorktree === entry ? [] : [inWorktree]),
        ...(entry === python?.bin ? [join(folders.venv, 'bin')] : []),
        ...usersOwn,
      ];
    });
    const variables = { ...Object.fromEntries(redirected), ...(PATH === '' ? {} : { PATH: path.join(':') }) };
    if (!python) return variables;
    await ensureVirtualEnvironment(python, folders.venv, folders);
    // Python would otherwise write its bytecode into the user's environment.
    return { ...variables, VIRTUAL_ENV: folders.venv, PYTHONDONTWRITEBYTECODE: '1' };
  }

  /** A command such as `cd /path/to/checkout && make test` must test the worktree. */
  redirectCommand(command: string): string {
    const { python, folders } = this;
    const usersPrefix = python && dirname(python.bin);
    const isOwnFolder = usersPrefix && existsSync(join(usersPrefix, 'pyvenv.cfg'));
    const withVenv = isOwnFolder
      ? replacePathsIn(command, usersPrefix, (rest, whole) =>
          existsSync(folders.venv + rest) ? folders.venv + rest : whole,
        )
      : command;
    return this.#redirect(withVenv, false);
  }

  /** A file that only the checkout has, such as a key, is still read from there. */
  #redirect(text: string, evenIfMissing: boolean): string {
    const { checkout, worktree } = this.folders;
    if (!text.includes(checkout)) return text;
    return replacePathsIn(text, checkout, (rest, whole) => {
      const isUsersFile = () => existsSync(whole) && statSync(whole).isFile();
      return existsSync(worktree + rest) || (evenIfMissing && !isUsersFile()) ? worktree + rest : whole;
    });
  }
}
