import { expect, test } from 'vitest';
import { adapterContract } from '../support/adapter-contract.js';
import { httpError, mentions, text } from '../support/model/server.js';
import { scriptedBench } from '../support/turns.js';
import { claude } from './clis.js';

adapterContract(claude);

test.for([
  ['answers it, both replies count', text('It is teal.'), true, 'All done.\n\nIt is teal.'],
  ['fails on it, the first reply stands', httpError(429, { retryAfter: 3600 }), false, 'All done.'],
])('if a message is too late for the reply and the model %s', async ([, step, wasHeard, reply]) => {
  let send;
  let answer;
  const { take } = await scriptedBench(claude, (conversation) => {
    answer ??= send('Paint the door teal.');
    return [mentions(conversation, 'door teal') ? step : text('All done.')];
  });

  const outcome = await take('Work.', { onSteerable: (given) => (send = given) });

  expect(outcome).toMatchObject({ failure: null, reply, usage: { input_tokens: wasHeard ? 2000 : 1000 } });
  expect(await answer).toBe(wasHeard);
});
