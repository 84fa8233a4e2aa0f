// Fetches what the tests need, and then runs them with no network. Arguments go to Vitest.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ensureBuilt } from './ensure-built.js';
import { root } from './steps.js';

/** On Linux, a network with a loopback interface and nothing else. */
const LOOPBACK_ONLY = ['unshare', '--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];

const args = process.argv.slice(2);
await ensureBuilt();
const isReal = args.includes('real');
const isUnitOnly = args.filter((_, index) => args[index - 1] === '--project').join() === 'unit';

/** @type {typeof import('../src/temporal/binary.js')} */
const { ensureTemporal } = await import(new URL('../dist/src/temporal/binary.js', import.meta.url).href);
const temporal = await ensureTemporal(console.error);
// Everything that the tests write goes here, and is removed even if a test is killed.
const scratch = mkdtempSync(join(tmpdir(), 'swarm-test-'));
const filters = args.filter((arg, index) => !arg.startsWith('-') && !args[index - 1]?.startsWith('-'));
// CI installs the copies beforehand.
const copies = process.env.SWARM_TEST_COPIES ?? join(scratch, 'installed');
const usesCopies = filters.length === 0 || filters.some((part) => 'test/real/install.test.ts'.includes(part));
if (isReal) {
  const folder = usesCopies && !existsSync(copies) ? [copies] : [];
  execFileSync(process.execPath, ['scripts/prepare-real-tests.js', ...folder], { cwd: root, stdio: 'inherit' });
}
const env = {
  ...process.env,
  SWARM_TEMPORAL_BIN: temporal,
  SWARM_TEST_PYTHON: isReal ? pythonItself() : '',
  SWARM_TEST_CHROMIUM: isUnitOnly ? '' : chromium(),
  SWARM_TEST_COPIES: copies,
  TMPDIR: scratch,
};

const isolation = run([...LOOPBACK_ONLY, 'true'], 'ignore') === 0 ? LOOPBACK_ONLY : [];
process.exitCode = run([...isolation, process.execPath, 'node_modules/vitest/vitest.mjs', 'run', ...args], 'inherit');
rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });

/**
 * @param {string[]} command
 * @param {'ignore' | 'inherit'} stdio
 */
function run([program = '', ...rest], stdio) {
  const { status, signal } = spawnSync(program, rest, { cwd: root, env, stdio });
  if (signal) console.error(`The tests were ended by ${signal}.`);
  return status ?? 1;
}

/** A launcher such as pyenv's would not work in the tests' bare environment. */
function pythonItself() {
  return spawnSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).stdout.trim();
}

function chromium() {
  const script = fileURLToPath(new URL('chromium.js', import.meta.url));
  return execFileSync(process.execPath, [script], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();
}
