import { expect, test } from 'vitest';
import { UNPRICED_TURN } from '../../src/core/budget/usage.js';
import { reviewReplySchema } from '../../src/core/meeting/replies.js';
import { askStructured } from '../../src/models/structured.js';

const ACCEPT = '{"verdict": "accept", "comment": "A } and a \\" are fine"}';

async function ask(...replies) {
  const prompts = [];
  const call = async (prompt) => {
    const next = replies[prompts.push(prompt) - 1];
    return { failure: next.kind ? next : null, reply: next.kind ? '' : next, usage: UNPRICED_TURN, session: null };
  };
  return { ...(await askStructured(call, { prompt: 'Review this.', schema: reviewReplySchema })), prompts };
}

test.for([
  ['alone', ACCEPT],
  ['in a code block', `Here it is:\n\`\`\`json\n${ACCEPT}\n\`\`\`\nThanks!`],
  ['among logs', `{"level": "info"}\n${ACCEPT}\n{"level": "done"}`],
  ['after a false start', `I thought of {"verdict": "obj\n${ACCEPT}`],
  ['after an earlier answer', `{"verdict": "object"} On second thoughts: ${ACCEPT}`],
])('JSON is found %s', async ([, text]) => {
  expect(await ask(text)).toMatchObject({
    reply: { verdict: 'accept', comment: 'A } and a " are fine' },
    usage: { unpriced_turns: 1 },
  });
});

test('an invalid reply is sent back with the question and the error, and both turns are counted', async () => {
  const { reply, prompts, usage } = await ask('{"verdict": "yes"}', ACCEPT);

  expect(reply.verdict).toBe('accept');
  expect(prompts[1]).toContain('Review this.');
  expect(prompts[1]).toContain('verdict: expected accept, amend, object; got "yes"');
  expect(usage.unpriced_turns).toBe(2);
});

test('an invalid reply gets only one repair attempt', async () => {
  expect(await ask('Looks good!', 'Really good!', ACCEPT)).toMatchObject({
    reply: null,
    reason: 'gave an invalid reply twice (the reply holds no JSON object)',
  });
});

test('a truncated reply is retried with a request for less text, and a refusal is not retried', async () => {
  const { reply, prompts } = await ask({ kind: 'truncated' }, ACCEPT);
  expect(reply.verdict).toBe('accept');
  expect(prompts[1]).toContain('write much less');
  expect(await ask({ kind: 'refused', reason: 'refused', output: '' }, ACCEPT)).toMatchObject({
    reply: null,
    kind: 'refused',
  });
});

test('a reply that is nested too deeply is sent back with the limit', async () => {
  const { reply, prompts } = await ask(`{"verdict": ${'['.repeat(200_000)}${']'.repeat(200_000)}}`, ACCEPT);
  expect(reply.verdict).toBe('accept');
  expect(prompts[1]).toContain('the reply is nested deeper than the limit of 100 levels');
});
