// Runs before each test file, and replaces the developer's environment variables with a scratch environment.
import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { scratchEnvironment } from '../../bench/environment.js';

const { SWARM_TEMPORAL_BIN, SEED } = process.env;
const forTests = Object.entries(process.env).filter(([name]) => name.startsWith('SWARM_TEST_'));
if (!SWARM_TEMPORAL_BIN) throw new Error('Run the tests with `npm test`, which fetches Temporal.');

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'file-')));
const scratch = scratchEnvironment(folder);
for (const name of Object.keys(process.env)) Reflect.deleteProperty(process.env, name);
Object.assign(process.env, scratch, { SWARM_TEMPORAL_BIN }, Object.fromEntries(forTests));

fc.configureGlobal({ seed: Number(SEED ?? 1), numRuns: 300 });
