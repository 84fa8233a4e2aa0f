import { expect, test } from 'vitest';
import { addUsage, describeUsage, NO_USAGE, UNPRICED_TURN } from '../../../src/core/budget/usage.js';

const paid = { input_tokens: 1200, output_tokens: 30, usd: 0.1, unpriced_turns: 0 };

test.for([
  [[NO_USAGE], 'none'],
  [[UNPRICED_TURN, UNPRICED_TURN], 'unknown: 2 turns with no known price'],
  [[paid, paid, paid], '$0.30 (3,600 tokens in, 90 out)'],
  [[paid, UNPRICED_TURN], '$0.10 (1,200 tokens in, 30 out), plus 1 turn with no known price'],
])('an unknown cost is never counted as zero: %#', ([parts, description]) => {
  expect(describeUsage(addUsage(...parts))).toBe(description);
});
