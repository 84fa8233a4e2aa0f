// Translates the paths that the user wrote into paths from the root of the repository, which hold in any worktree.
import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { fromDirectory, withRelativePaths } from '../../core/paths/checkout-paths.js';
import { unique } from '../../core/text.js';

export class UsersPaths {
  /** The folder in which the user stands, from the root. Undefined for the root itself. */
  readonly directory: string | undefined;
  /** The ways to write the checkout's path. */
  readonly #roots: string[];

  constructor(
    private readonly root: string,
    workingDirectory: string,
  ) {
    const directory = relative(root, realpathSync(workingDirectory));
    this.directory = directory === '' || /^\.(\.|doc)(\/|$)/.test(directory) ? undefined : directory;
    // The shell's idea of the working directory may lead through a symbolic link.
    const spellings = [resolve(workingDirectory), process.env.PWD ?? root].flatMap(ancestorsOf);
    const absolute = unique([root, ...spellings.filter((path) => existsSync(path) && realpathSync(path) === root)]);
    const fromHome = absolute.filter((path) => path.startsWith(`${homedir()}/`));
    this.#roots = [...absolute, ...fromHome.map((path) => `~${path.slice(homedir().length)}`)];
  }

  readonly inText = (text: string): string => withRelativePaths(text, this.#roots);

  /** For an entry of `files`. Anything that is not a path is left for validation to refuse. */
  readonly ofFile = (path: unknown): unknown => {
    if (typeof path !== 'string' || path.trim() === '') return path;
    const root = this.#roots.find((each) => path.startsWith(`${each}/`));
    if (root !== undefined) return path.slice(root.length + 1) || '.';
    return fromDirectory(path, this.directory ?? '', (each) => existsSync(join(this.root, each)));
  };
}

function ancestorsOf(path: string): string[] {
  return dirname(path) === path ? [] : [path, ...ancestorsOf(dirname(path))];
}
