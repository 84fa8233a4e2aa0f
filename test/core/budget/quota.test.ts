import { expect, test } from 'vitest';
import { currentQuotas, quotaWindow } from '../../../src/core/budget/quota.js';
import { quotasOfHosts } from '../../../src/core/scheduling/hosts.js';

const HOUR_MS = 3600_000;
const reportOf = (agent: string, ...windows) => ({ agent, reported_at: new Date(0).toISOString(), windows });

test('usage beyond the limit leaves nothing, and an impossible time is left out', () => {
  expect(quotaWindow(104, 300, 1e20)).toEqual({ window_minutes: 300, remaining_percent: 0, resets_at: null });
});

test('a window is shown until it resets, or else for its own length', () => {
  const [short, long] = [quotaWindow(10, 300, 3600), quotaWindow(10, 300)];
  const shownAt = (hours: number) => currentQuotas([reportOf('a', short, long)], hours * HOUR_MS);
  expect([0, 2, 6].map(shownAt)).toEqual([[reportOf('a', short, long)], [reportOf('a', long)], []]);
});

test("a worker's quota has the id that its agent has in the project, and an older worker reports none", () => {
  const window = quotaWindow(10, 300);
  const hosts = [
    { id: 'old', agents: [{ id: 'a' }] },
    { id: 'east', agents: [{ id: 'b' }, { id: 'a' }], quotas: [reportOf('a', window)] },
  ];
  expect(quotasOfHosts(hosts, [], 0)).toEqual([reportOf('a-east', window)]);
});
