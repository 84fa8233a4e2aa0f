import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { CHECKOUT } from '../../support/repository.js';
import { workbench } from '../../support/turns.js';

test('the example adapter edits the files that its prompt names', async () => {
  const server = createServer(async (request, response) => {
    const shown = (await json(request)).messages[0].content.match(/FILE: README[^]*?\n```\n[^]*?```/)[0];
    const content = shown.replace('A shop', 'A fine shop');
    response.end(
      JSON.stringify({ choices: [{ message: { content } }], usage: { prompt_tokens: 1e6, completion_tokens: 0 } }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const env = { MODEL_URL: `http://127.0.0.1:${server.address().port}` };
  const agent = { id: 'mine', adapter: join(CHECKOUT, 'examples/adapter/whole-files.js'), model: 'm1', env };
  const { take, repository } = await workbench({
    agents: [agent],
    models: { prices: { m1: { input: 2, output: 4 } } },
  });

  expect(await take('Change `README.md`.')).toMatchObject({ failure: null, usage: { usd: 2 } });
  expect(repository.read('README.md')).toBe('A fine shop\n');
});

test.for([
  ['export default {', 'unusable', /^could not load .*mine\.mjs: /],
  ['export const run = () => ({})', 'unusable', /to have `export default \{ run/],
  ['export default { run() { throw new Error("oops") } }', 'failed', /^threw: oops$/],
  ['export default { run() { process.exit(3) } }', 'failed', /^exited with code 3$/],
  ['export default { run: () => ({ failure: "no" }) }', 'failed', /^ended without a result$/],
])('the module `%s` fails with the kind %s', async ([source, kind, reason]) => {
  const { take } = await workbench({ agents: [{ id: 'a', adapter: './mine.mjs' }] }, { 'mine.mjs': source });
  expect((await take('Work.')).failure).toMatchObject({ kind, reason: expect.stringMatching(reason) });
});

test('a module in an endless loop is killed at the time limit', async () => {
  const files = { 'mine.mjs': 'export default { run() { for (;;); } }' };
  const { take } = await workbench({ agents: [{ id: 'a', adapter: './mine.mjs' }], limits: { turn: '1s' } }, files);
  expect((await take('Work.')).failure.reason).toBe('was stopped at its time limit of 1s');
});
