// The user's Python environment may import the code of their checkout, and `pip install` would change it. So each
// worktree gets a virtual environment of its own. It sees the user's packages, but imports the project from the worktree.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { open, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import which from 'which';
import * as z from 'zod';
import { UserError } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import { replacePathsIn } from '../core/paths/checkout-paths.js';
import { headline } from '../core/text.js';
import { currentEnvironment } from './current.js';

const TIMEOUT_MS = 60_000;
const STAMP_FILE = 'swarm-stamp';
const PROJECT_FILES = ['pyproject.toml', 'setup.py', 'setup.cfg'];
/** The files through which an editable install points to its source. */
const IMPORT_HOOK = /\.pth$|^_+editable.*\.py$/;

const PROBE = `import json, os, site, sys, sysconfig
sites = [path for path in sys.path if path in site.getsitepackages() + [site.getusersitepackages()]]
scripts = [sysconfig.get_path("scripts")] + [os.path.join(site.getuserbase(), "bin")] * bool(site.ENABLE_USER_SITE)
print(json.dumps({"executable": sys.executable, "sites": sites, "scripts": scripts}))`;

const probeSchema = z.object({ executable: z.string(), sites: z.array(z.string()), scripts: z.array(z.string()) });

export interface UsersPython extends z.infer<typeof probeSchema> {
  /** The folder through which the user's `PATH` finds this Python. */
  bin: string;
  /** Changes when the user installs or removes a package. */
  stamp: string;
}

/** Returns the active virtual or conda environment, or the system's Python if it has the checkout installed. */
export async function findUsersPython(checkout: string): Promise<UsersPython | null> {
  const { VIRTUAL_ENV, CONDA_PREFIX, PATH } = currentEnvironment();
  const onPath = which.sync('python3', { nothrow: true, path: PATH });
  const active = [
    onPath && existsSync(resolve(onPath, '../../pyvenv.cfg')) ? onPath : undefined,
    ...[VIRTUAL_ENV, CONDA_PREFIX].map((prefix) => prefix && join(prefix, 'bin/python')),
  ].find((path) => path && existsSync(path));
  const program = active ?? (PROJECT_FILES.some((name) => existsSync(join(checkout, name))) ? onPath : null);
  if (!program) return null;

  // The probe must not import a module of the checkout that has the name of a standard one.
  const { stdout } = await runPython(program, ['-c', `import sys; del sys.path[0]\n${PROBE}`], checkout);
  const probe = parseJson(probeSchema, stdout.split('\n').at(-1) ?? '');
  if (!probe || !(active ?? probe.sites.some((site) => sourcesInstalledIn(site, checkout).length > 0))) return null;
  const stamp = JSON.stringify([probe, probe.sites.map((site) => statSync(site).mtimeMs)]);
  return { ...probe, bin: dirname(program), stamp };
}

/** Creates the worktree's virtual environment in `folder`, unless it is up to date. */
export async function ensureVirtualEnvironment(
  python: UsersPython,
  folder: string,
  { checkout, worktree }: { checkout: string; worktree: string },
): Promise<void> {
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

  // An environment inside the checkout is not part of the project, and neither are the sources that it holds.
  const prefix = dirname(dirname(python.executable));
  const intoWorktree = (text: string) =>
    replacePathsIn(text, checkout, (rest, whole) =>
      whole.startsWith(`${prefix}/`) && prefix.startsWith(`${checkout}/`) ? whole : worktree + rest,
    );
  const site = join(folder, 'lib', version, 'site-packages');
  for (const usersSite of python.sites.toReversed()) {
    for (const name of readdirSync(usersSite).filter((each) => IMPORT_HOOK.test(each))) {
      const text = readFileSync(join(usersSite, name), 'utf8');
      await writeFile(
        join(site, name),
        intoWorktree(name.endsWith('.pth') ? withAbsolutePaths(text, usersSite) : text),
      );
    }
  }
  // After `pip install .`, the user's environment holds a copy of the project. The worktree must come before that.
  const copied = python.sites.flatMap((each) => sourcesInstalledIn(each, checkout).filter(({ editable }) => !editable));
  const sources = copied.map(({ path }) => intoWorktree(existsSync(join(path, 'src')) ? join(path, 'src') : path));
  // Python reads these files in the order of their names.
  await writeFile(join(site, '~swarm.pth'), [...sources, ...python.sites, ''].join('\n'));
  for (const scripts of python.scripts) await wrapScripts(scripts, join(folder, 'bin'));
  await writeFile(stampFile, python.stamp);
}

function runPython(program: string, args: string[], cwd: string) {
  const env = { ...currentEnvironment(), PYTHONPATH: undefined };
  return execa(program, ['-B', ...args], {
    cwd,
    env,
    extendEnv: false,
    stdin: 'ignore',
    timeout: TIMEOUT_MS,
    reject: false,
  });
}

const originSchema = z.object({ url: z.string(), dir_info: z.object({ editable: z.boolean().default(false) }) });

/** The folders of the checkout from which packages were installed. */
function sourcesInstalledIn(site: string, checkout: string): { path: string; editable: boolean }[] {
  const root = pathToFileURL(checkout).href;
  return readdirSync(site).flatMap((name) => {
    if (name.endsWith('.egg-link')) {
      const path = headline(readFileSync(join(site, name), 'utf8'), Infinity);
      return `${path}/`.startsWith(`${checkout}/`) ? { path, editable: true } : [];
    }
    const file = join(site, name, 'direct_url.json');
    const origin =
      name.endsWith('.dist-info') && existsSync(file) && parseJson(originSchema, readFileSync(file, 'utf8'));
    if (!origin || !`${origin.url}/`.startsWith(`${root}/`)) return [];
    return { path: checkout + decodeURIComponent(origin.url.slice(root.length)), editable: origin.dir_info.editable };
  });
}

/** Each line of a `.pth` file is a comment, an import, or a path from the file's own folder. */
function withAbsolutePaths(text: string, site: string): string {
  return text.replace(/^(?!#|import[ \t]).+/gm, (line) => resolve(site, line.trim()));
}

/** A script such as `pytest` names the user's Python in its first line, so a wrapper runs it with the worktree's. */
async function wrapScripts(from: string, bin: string): Promise<void> {
  const quote = (path: string) => `'${path.replaceAll("'", `'\\''`)}'`;
  for (const name of await readdir(from).catch(() => [])) {
    // Conda finds its own installation through the Python that runs it.
    if (existsSync(join(bin, name)) || /^(conda|mamba)/.test(name) || !(await isPythonScript(join(from, name))))
      continue;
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
