import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layOut } from '../../src/web/pages/run/graph-layout.js';
import { lanesOf, Scale } from '../../src/web/pages/run/timeline-layout.js';

const plans = fc.array(fc.array(fc.nat(), { maxLength: 3 }), { minLength: 1, maxLength: 40 }).map((picks) =>
  picks
    .map((earlier, index) => ({
      id: `t${index}`,
      after: index === 0 ? [] : earlier.map((pick) => `t${pick % index}`),
    }))
    .reverse(),
);

test('every task is inside the page, at its own position, below its dependencies', () => {
  fc.assert(
    fc.property(plans, fc.integer({ min: 150, max: 900 }), (tasks, page) => {
      const { boxes } = layOut(tasks, { page, width: 150, height: 90 });
      expect(new Set([...boxes.values()].map(({ x, y }) => `${x} ${y}`)).size).toBe(tasks.length);
      for (const { id, after } of tasks) {
        const { x, y } = boxes.get(id);
        expect(x >= 0 && x + 150 <= page && after.every((other) => boxes.get(other).y + 90 < y)).toBe(true);
      }
    }),
  );
});

test('overlapping work gets separate rows, and a long pause is shortened', () => {
  const span = (subject, from, to) => ({
    subject,
    agent: 'a',
    phase: 'work',
    from: new Date(from).toISOString(),
    to: new Date(to).toISOString(),
  });
  const [{ rows }] = lanesOf([span('x', 0, 60_000), span('y', 10_000, 20_000), span('z', 9_000_000, 9_060_000)], 0);
  expect(rows.map((row) => row.map(({ subject }) => subject))).toEqual([['x', 'z'], ['y']]);

  const scale = new Scale(rows.flat());
  expect([scale.isShortened, scale.shareOf(60_000), scale.timeAt(1)]).toEqual([true, 60 / 126, 9_060_000]);
});
