// The short form of `npm run chaos`.
import { expect, test } from 'vitest';
import { chaos } from '../../dist/bench/chaos/chaos.js';
import { FAULTS } from '../../dist/bench/chaos/faults.js';

const kinds = Object.keys(FAULTS);

test('one fault of each kind does no harm', { timeout: 600_000 }, async () => {
  const { tasks, harm } = await chaos({ faults: kinds.length, seed: 1 });
  expect(tasks).toBeGreaterThan(0);
  expect(Object.entries(harm).filter(([, amount]) => amount !== 0)).toEqual([]);
});

test('it finds the harm when a safeguard is taken out', { timeout: 600_000 }, async () => {
  const { harm } = await chaos({ faults: 1, seed: 1, kinds: ['kill the watchdog'], without: 'checks' });
  expect(harm['red branch tips']).toBeGreaterThan(0);
});
