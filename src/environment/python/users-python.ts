// Finds the Python environment that a run would use, and what it has installed from the user's checkout.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import which from 'which';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { headline, unique } from '../../core/text.js';
import { currentEnvironment } from '../current.js';

const TIMEOUT_MS = 60_000;
const PROJECT_FILES = ['pyproject.toml', 'setup.py', 'setup.cfg'];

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
  if (!probe || !(active ?? probe.sites.some((site) => installsFrom(checkout, site).length > 0))) return null;
  const stamp = JSON.stringify([probe, probe.sites.map((site) => statSync(site).mtimeMs)]);
  return { ...probe, bin: dirname(program), stamp };
}

export function runPython(program: string, args: string[], cwd: string) {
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

export interface Install {
  /** The project's folder in the checkout. */
  path: string;
  /** The modules that `pip install .` has copied into the environment. An editable install has none. */
  copiedModules: string[];
}

export function installsFrom(checkout: string, site: string): Install[] {
  const root = pathToFileURL(checkout).href;
  const read = (...names: string[]) =>
    existsSync(join(site, ...names)) ? readFileSync(join(site, ...names), 'utf8') : '';
  return readdirSync(site).flatMap((name) => {
    if (name.endsWith('.egg-link')) {
      const path = headline(read(name), Infinity);
      return `${path}/`.startsWith(`${checkout}/`) ? { path, copiedModules: [] } : [];
    }
    const origin = name.endsWith('.dist-info') && parseJson(originSchema, read(name, 'direct_url.json'));
    if (!origin || !`${origin.url}/`.startsWith(`${root}/`)) return [];
    const modules = origin.dir_info.editable ? [] : read(name, 'RECORD').match(/^\w+(?=(\/__init__)?\.py,)/gm);
    return { path: checkout + decodeURIComponent(origin.url.slice(root.length)), copiedModules: unique(modules ?? []) };
  });
}
