// The short form of `npm run chaos`.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { chaos } from '../../dist/bench/chaos/chaos.js';
import { FAULTS } from '../../dist/bench/chaos/faults.js';

const kinds = Object.keys(FAULTS);

test.for(['exclusive', 'optimistic'])(
  'with %s leases, one fault of each kind does no harm',
  { timeout: 600_000 },
  async (leases) => {
    const { tasks, harm, evidence } = await chaos({ faults: kinds.length, seed: 1, leases });
    expect(tasks).toBeGreaterThan(0);
    expect(Object.entries(harm).filter(([, amount]) => amount !== 0)).toEqual([]);
    expect(evidence).toBeNull();
  },
);

test('it finds the harm when a safeguard is taken out', { timeout: 600_000 }, async () => {
  const { harm } = await chaos({ faults: 1, seed: 1, kinds: ['kill the watchdog'], without: 'checks' });
  expect(harm['red branch tips']).toBeGreaterThan(0);
});

test('a stall counts as harm, and the state and the histories are kept', async () => {
  const options = { faults: 1, seed: 1, kinds: ['kill the watchdog'], without: 'slots', stallAfterMs: 10_000 };
  const { harm, evidence } = await chaos(options);
  expect(harm.stalls).toBe(1);
  expect(readdirSync(evidence, { recursive: true })).toEqual(
    expect.arrayContaining(
      [/^state\/.*\/temporal\.db$/, /^histories\/.*_project\..*\.json$/].map((name) => expect.stringMatching(name)),
    ),
  );
});
