import { expect, test } from 'vitest';
import { planTask } from '../../../src/core/plan/schema.js';
import { pendingTask } from '../../../src/core/run/state.js';
import { describeTimeSpent } from '../../../src/core/views/time-text.js';
import { viewOfTime } from '../../../src/core/views/time-view.js';

function timeOf(leases, taskTime, { filesFromText = true, time = {} } = {}) {
  const task = { ...pendingTask(planTask({ id: 'a', prompt: 'a' })), filesFromText, progress: { time: taskTime } };
  return viewOfTime({ endedAt: 1, time, files: [], tasks: [task, task], context: { leases, limits: { runs: 4 } } });
}

test("a run's time is its own plus that of its tasks", () => {
  const time = timeOf('exclusive', { agents: 65_000, checks: 1200, lease_wait: 20_000 }, { time: { meetings: 5000 } });
  expect(describeTimeSpent(time)).toBe('agents 2m 10s, roles and meetings 5s, checks 2.4s, waits 40s (for leases 40s)');
});

test('a long wait names the setting that would shorten it', () => {
  const long = { agents: 10_000, lease_wait: 10_000 };
  expect(timeOf('exclusive', long).advice).toContain('`leases: optimistic`');
  expect(timeOf('optimistic', long, { filesFromText: false }).advice).toContain('do not declare its `files`');
  expect(timeOf('optimistic', {}, { time: { queue_wait: 5000 } }).advice).toContain('`limits.runs`');
  expect(timeOf('optimistic', long).advice).toBeNull();
  expect(timeOf('exclusive', { agents: 100_000, lease_wait: 10_000 }).advice).toBeNull();
});
