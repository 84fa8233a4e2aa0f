// Measures a backlog of plain requests that all add to the same three files, with each kind of lease.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { RunView } from '../src/client/index.js';
import { writeAtomically } from '../src/files/text-file.js';
import { CHECKOUT, printRow, type Bench } from './harness.js';

const REQUESTS = 8;
const ROUNDS = { optimistic: 3, exclusive: 1 };

const PROJECT = {
  'shop.mjs': "export function first() {\n  return 'first';\n}\n",
  'shop.test.mjs': [
    "import assert from 'node:assert/strict';",
    "import { test } from 'node:test';",
    "import { first } from './shop.mjs';\n",
    "test('first', () => {\n  assert.equal(first(), 'first');\n});\n",
  ].join('\n'),
  'CHANGELOG.md': '# Changelog\n\n- Add first.\n',
};

export async function benchBacklog(bench: Bench): Promise<void> {
  const turns = join(bench.folder, 'turns');
  await bench.prepare('', []);
  await bench.commit(PROJECT);
  let features = 0;

  for (const [leases, rounds] of Object.entries(ROUNDS)) {
    const command = ['sh', join(CHECKOUT, 'bench/backlog-agent.sh')];
    const settings = {
      agents: [{ id: 'scripted', adapter: 'command', command, env: { TURNS: turns }, slots: REQUESTS }],
      checks: [`'${process.execPath}' --test`],
      limits: { runs: REQUESTS },
      leases,
    };
    await writeAtomically(join(bench.repository, '.doc/swarm.yaml'), JSON.stringify(settings));
    const { api } = await bench.up();

    /** From the first submission until the last run has ended. */
    const timeRequests = async (amount: number) => {
      rmSync(turns, { force: true });
      const began = Date.now();
      const requests = Array.from({ length: amount }, () => api.submit({ request: `Add feature${++features}` }));
      const runs = await Promise.all(requests);
      let endedAt = 0;
      for (const { run } of runs) {
        const { ended_at } = JSON.parse((await bench.swarm('wait', run)).stdout) as RunView;
        endedAt = Math.max(endedAt, Date.parse(ended_at ?? ''));
      }
      return endedAt - began;
    };
    // The first request runs the baseline checks.
    await bench.swarm('submit', `Add feature${++features}`);
    const samples = { one: [] as number[], all: [] as number[], repairs: [] as number[] };
    for (let round = 1; round <= rounds; round++) {
      samples.one.push(await timeRequests(1));
      samples.all.push(await timeRequests(REQUESTS));
      samples.repairs.push(readFileSync(turns).length - REQUESTS);
    }
    console.log(`Requests of 10 s that add to the same files, on ${REQUESTS} slots, with ${leases} leases:`);
    printRow('one request', samples.one);
    printRow(`${REQUESTS} requests`, samples.all);
    const ratios = samples.all.map((all, index) => (100 * all) / (samples.one[index] ?? NaN));
    printRow('compared with one request', ratios, '%');
    printRow('repair turns', samples.repairs, 'turns');
  }
}
