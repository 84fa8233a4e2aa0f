// The user's Python environment may import the code of their checkout, and `pip install` would change it. So each
// worktree gets a virtual environment of its own. It sees the user's packages, but imports the project from the worktree.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { open, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { UserError } from '../../core/errors.js';
import { replacePathsIn } from '../../core/paths/checkout-paths.js';
import { headline } from '../../core/text.js';
import { installsFrom, runPython, type UsersPython } from './users-python.js';

const STAMP_FILE = 'swarm-stamp';
/** The files through which an editable install points to its source. */
const IMPORT_HOOK = /\.pth$|^_+editable.*\.py$/;
/** Each line of a `.pth` file is a comment, an import, or a path from the file's own folder. */
const PATH_LINE = /^(?!#|import[ \t]).+/gm;

interface Folders {
  checkout: string;
  worktree: string;
}

/** Creates the worktree's virtual environment in `folder`, unless it is up to date. */
export async function ensureVirtualEnvironment(python: UsersPython, folder: string, folders: Folders): Promise<void> {
  const stampFile = join(folder, STAMP_FILE);
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === python.stamp) return;
  await rm(folder, { recursive: true, force: true });
  const created = await runPython(python.executable, ['-m', 'venv', '--without-pip', folder], '/');
  const [version] = await readdir(join(folder, 'lib')).catch(() => []);
  if (created.failed || version === undefined) {
    throw new UserError(
      `${python.executable} could not create a virtual environment for a worktree: ${headline(created.stderr, 200)}`,
    );
  }

  await linkPackages(python, join(folder, 'lib', version, 'site-packages'), folders);
  for (const scripts of python.scripts) await wrapScripts(scripts, join(folder, 'bin'));
  await writeFile(stampFile, python.stamp);
}

async function linkPackages(python: UsersPython, site: string, { checkout, worktree }: Folders): Promise<void> {
  // An environment inside the checkout is not part of the project, and neither are the sources that it holds.
  const prefix = dirname(dirname(python.executable));
  const isInEnvironment = (path: string) => prefix.startsWith(`${checkout}/`) && path.startsWith(`${prefix}/`);
  const sourcesOf = (project: string) => (existsSync(join(project, 'src')) ? join(project, 'src') : project);
  const intoWorktree = (text: string) =>
    replacePathsIn(text, checkout, (rest, whole) => {
      // A strict editable install points to a folder of links, which only the checkout has.
      const project = /^(.*)\/build\/__editable__\./.exec(whole)?.[1];
      return isInEnvironment(whole) ? whole : worktree + (project ? sourcesOf(project).slice(checkout.length) : rest);
    });

  const copies = python.sites
    .flatMap((each) => installsFrom(checkout, each))
    .filter(({ copiedModules }) => copiedModules.length > 0);
  const paths = copies.map(({ path }) => intoWorktree(sourcesOf(path)));
  for (const usersSite of python.sites.toReversed()) {
    for (const name of readdirSync(usersSite).filter((each) => IMPORT_HOOK.test(each))) {
      const text = readFileSync(join(usersSite, name), 'utf8');
      const isPathFile = name.endsWith('.pth');
      const copy = intoWorktree(isPathFile ? text.replace(PATH_LINE, (line) => resolve(usersSite, line.trim())) : text);
      await writeFile(join(site, name), copy);
      if (isPathFile) paths.push(...(copy.match(PATH_LINE) ?? []).filter((path) => path.startsWith(worktree)));
    }
  }
  await writeFile(
    join(site, '_swarm_imports.py'),
    hideModules(
      copies.flatMap(({ copiedModules }) => copiedModules),
      python.sites,
    ),
  );
  // Python reads `.pth` files in the order of their names, and the others import from the user's packages.
  await writeFile(join(site, '!swarm.pth'), [...paths, ...python.sites, 'import _swarm_imports', ''].join('\n'));
}

/** An import hook that never finds these modules in `sites`. If a task deletes one, its copy must not stand in for it. */
function hideModules(modules: readonly string[], sites: readonly string[]): string {
  if (modules.length === 0) return '';
  return `import sys
from importlib.machinery import PathFinder

class WithoutCopies:
    @classmethod
    def find_spec(cls, name, path=None, target=None):
        if name not in ${JSON.stringify(modules)}:
            return None
        own = [entry for entry in sys.path if entry not in ${JSON.stringify(sites)}]
        for finder in sys.meta_path:
            spec = finder is not cls and finder.find_spec(name, own if finder is PathFinder else None)
            if spec:
                return spec
        raise ModuleNotFoundError("No module named %r" % name, name=name)

sys.meta_path.insert(sys.meta_path.index(PathFinder), WithoutCopies)
`;
}

/** A script such as `pytest` names the user's Python in its first line, so a wrapper runs it with the worktree's. */
async function wrapScripts(from: string, bin: string): Promise<void> {
  const quote = (path: string) => `'${path.replaceAll("'", `'\\''`)}'`;
  for (const name of await readdir(from).catch(() => [])) {
    // Conda finds its own installation through the Python that runs it.
    if (existsSync(join(bin, name)) || /^(conda|mamba)/.test(name) || !(await isPythonScript(join(from, name)))) {
      continue;
    }
    const wrapper = `#!/bin/sh\nexec ${quote(join(bin, 'python'))} ${quote(join(from, name))} "$@"\n`;
    await writeFile(join(bin, name), wrapper, { mode: 0o755 });
  }
}

async function isPythonScript(path: string): Promise<boolean> {
  const file = await open(path).catch(() => null);
  const start = await file?.read(Buffer.alloc(1024)).catch(() => null);
  await file?.close();
  // If Python's path is long or has a space, installers start it from a line that is both shell and Python.
  return /^#!(.*python|\/bin\/sh\n'''exec' .*python)/.test(start?.buffer.toString('latin1') ?? '');
}
