// Package managers run what is in their caches. So the sandbox has caches of its own, and never writes to the user's.
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Variables } from '../process/confinement.js';

/** Most other tools follow XDG_CACHE_HOME. */
const FOLDERS = {
  XDG_CACHE_HOME: 'xdg',
  npm_config_cache: 'npm',
  npm_config_devdir: null,
  YARN_GLOBAL_FOLDER: 'yarn',
  YARN_CACHE_FOLDER: null,
  BUN_INSTALL_CACHE_DIR: 'bun',
  DENO_DIR: 'deno',
  PIP_CACHE_DIR: 'pip',
  UV_CACHE_DIR: 'uv',
  POETRY_CACHE_DIR: 'poetry',
  GOCACHE: 'go-build',
  GOPATH: 'go',
  GOMODCACHE: 'go/pkg/mod',
  CARGO_HOME: 'cargo',
  CCACHE_DIR: 'ccache',
  GRADLE_USER_HOME: 'gradle',
  NUGET_PACKAGES: 'nuget',
  COMPOSER_CACHE_DIR: 'composer',
  BUNDLE_USER_CACHE: 'bundler',
};

/** These tools keep their settings, such as the address of a mirror, in the same folder as their cache. */
const SETTINGS = [
  { variable: 'CARGO_HOME', usual: '.cargo', names: ['config', 'config.toml'] },
  { variable: 'GRADLE_USER_HOME', usual: '.gradle', names: ['gradle.properties', 'init.gradle', 'init.d'] },
] as const;

/** Browsers that the user has downloaded for their tests are used where they are, read-only. */
const DOWNLOADS = { PLAYWRIGHT_BROWSERS_PATH: 'ms-playwright', CYPRESS_CACHE_FOLDER: 'Cypress' };

/** Creates the caches in `folder` on first use, and returns the variables that lead to them. */
export function prepareCaches(folder: string, home: string, env: Variables): Variables {
  // Once a sandbox has had the folder, a path in it may be a link that leads anywhere, so Swarm writes there no more.
  if (mkdirSync(folder, { recursive: true }) !== undefined) linkSettings(folder, home, env);
  const usersCache = env.XDG_CACHE_HOME ?? join(home, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  const downloads = Object.entries(DOWNLOADS)
    .map(([name, subfolder]) => [name, env[name] ?? join(usersCache, subfolder)] as const)
    .filter(([, path]) => existsSync(path));
  const caches = Object.entries(FOLDERS).map(([name, path]) => [name, path ? join(folder, path) : undefined] as const);
  return {
    ...Object.fromEntries([...caches, ...downloads]),
    MAVEN_OPTS: withOptions(env.MAVEN_OPTS, `-Dmaven.repo.local=${join(folder, 'maven')}`),
  };
}

export function withOptions(existing: string | undefined, ...options: string[]): string {
  return [existing, ...options].filter(Boolean).join(' ');
}

function linkSettings(folder: string, home: string, env: Variables): void {
  for (const { variable, usual, names } of SETTINGS) {
    for (const name of names) {
      const [target, link] = [join(env[variable] ?? join(home, usual), name), join(folder, FOLDERS[variable], name)];
      if (!existsSync(target)) continue;
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(target, link);
    }
  }
}
