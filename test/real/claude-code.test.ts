import { expect, test } from 'vitest';
import { adapterContract } from '../support/adapter-contract.js';
import { httpError, mentions, text, tool } from '../support/model/server.js';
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

test('with a shell, it may fetch from the web, and it still protects the files that other programs run', async () => {
  const steps = [tool('WebFetch', { url: 'http://127.0.0.1:1/', prompt: 'Read it.' }), claude.write('.npmrc', 'x')];
  const { take, model, changes } = await scriptedBench(claude, () => [...steps, text('Done.')]);

  expect((await take('Work.')).failure).toBe(null);
  const [fetched, written] = model.conversations.at(-1).results;
  // The test has no network, so the call fails, but only after it was permitted.
  expect(fetched).toContain('Unable to verify if domain');
  expect([written, await changes()]).toEqual([expect.stringContaining('sensitive file'), '']);
});
