// Fetches what the tests need, and then runs them with no network. Arguments go to Vitest.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ensureBuilt, ensureRealTools } from './ensure-built.js';

/** On Linux, a network with a loopback interface and nothing else. */
const LOOPBACK_ONLY = ['unshare', '--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];

const args = process.argv.slice(2);
await ensureBuilt();
if (args.includes('real')) await ensureRealTools();

/** @type {typeof import('../src/runtime/temporal-binary.js')} */
const { ensureTemporal } = await import(new URL('../dist/src/runtime/temporal-binary.js', import.meta.url).href);
const temporal = await ensureTemporal(console.error);
// All that the tests write goes here, and is removed even if one of them is killed.
const scratch = mkdtempSync(join(tmpdir(), 'swarm-test-'));
const env = { ...process.env, SWARM_TEMPORAL_BIN: temporal, TMPDIR: scratch };

const isolation = run([...LOOPBACK_ONLY, 'true'], 'ignore') === 0 ? LOOPBACK_ONLY : [];
process.exitCode = run([...isolation, process.execPath, 'node_modules/vitest/vitest.mjs', 'run', ...args], 'inherit');
rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });

/**
 * @param {string[]} command
 * @param {'ignore' | 'inherit'} stdio
 */
function run([program = '', ...rest], stdio) {
  return spawnSync(program, rest, { cwd: fileURLToPath(new URL('..', import.meta.url)), env, stdio }).status ?? 1;
}
