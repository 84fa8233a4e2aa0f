// Install and build steps that run once, and again when their inputs change. No dependency is installed yet when this
// file runs.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withBuildLock } from './build-lock.js';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const INSTALL_FLAGS = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];

/** @typedef {{ label: string, stamp: string, inputs: () => string[], make: () => void }} Step */

/**
 * A rarely needed tool has its own package, so that only its users wait for the install.
 * @param {string} what
 * @param {string} folder
 * @param {() => void} [finish]
 * @returns {Step}
 */
export function installStep(what, folder, finish) {
  return {
    label: `Installing ${what}`,
    stamp: `${folder}/node_modules/.swarm-installed`,
    inputs: () => [`${folder}/package-lock.json`],
    make: () => {
      // `npm ci` would fail when a registry lacks a build for another platform. The lock file still applies.
      run('npm', ['install', '--no-save', '--prefix', folder, ...INSTALL_FLAGS]);
      finish?.();
    },
  };
}

/**
 * Writes to stderr only, since stdout belongs to the command.
 * @param {Step[]} steps
 * @param {string} [lock] Steps that share no files with the build may use a lock of their own.
 */
export async function ensure(steps, lock = '.build-lock') {
  if (steps.every(isCurrent)) return;
  try {
    await withBuildLock(join(root, lock), () => {
      for (const step of steps) if (!isCurrent(step)) perform(step);
    });
  } catch (error) {
    console.error(`swarm: ${error instanceof Error ? error.message : String(error)}`);
    process.exit(2);
  }
}

/** @param {Step} step */
function isCurrent(step) {
  const stamp = join(root, step.stamp);
  return existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint(step);
}

/** @param {Step} step */
function perform(step) {
  console.error(`${step.label} (once)…`);
  const builtFrom = fingerprint(step);
  step.make();
  writeFileSync(join(root, step.stamp), builtFrom);
}

/** @param {Step} step */
function fingerprint(step) {
  const hash = createHash('sha256');
  for (const file of step.inputs()) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

/**
 * @param {string} folder
 * @returns {string[]}
 */
export function sourcesIn(folder) {
  const paths = readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : sourcesIn(path);
    return /\.([jt]s|tsx|css|html|svg)$/.test(path) ? path : [];
  });
  return paths.sort();
}

/**
 * @param {string} command
 * @param {string[]} args
 */
export function run(command, args) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Error(`\`${command} ${args.join(' ')}\` failed${error ? `: ${error.message}` : ''}`);
}
