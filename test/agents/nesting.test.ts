import { expect, test } from 'vitest';
import { scriptedModel, text, tool } from '../support/model/server.js';
import { workbench } from '../support/turns.js';

const TOO_DEEP = 'is nested deeper than the limit of 100 levels';
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

async function modelAgent(script, protocol = 'openai') {
  const model = await scriptedModel(script);
  const models = { providers: { own: { protocol, base_url: model.url } } };
  return { model, ...(await workbench({ agents: [{ id: 'a', adapter: 'model', model: 'own/m1' }], models })) };
}

/** An agent that reads one line, and then prints `line`. */
const printing = (adapter, line) =>
  workbench(
    { agents: [{ id: 'a', adapter, command: ['sh', 'agent.sh'] }] },
    {
      'agent.sh': 'read -r request; cat line.json; cat >/dev/null',
      'line.json': `${line}\n`,
    },
  );

test.for(['anthropic', 'openai', 'google', 'ollama'])(
  'a deep tool call over the protocol of %s fails the turn',
  async (protocol) => {
    const { take } = await modelAgent(() => [tool('read', { path: JSON.parse(nested(200)) })], protocol);
    expect((await take('Work.')).failure.reason).toContain(`sent a tool call that ${TOO_DEEP}`);
  },
);

test('a model that writes a deep tool call as text is told the limit', async () => {
  const replies = [`{"name": "read", "arguments": {"path": ${nested(200_000)}}}`, 'Done.'];
  const { take, model } = await modelAgent(() => [text(replies.shift())]);

  expect((await take('Answer.', { kind: 'answer' })).failure).toBeNull();
  expect(JSON.stringify(model.conversations.at(-1).body)).toContain(`the tool call ${TOO_DEEP}`);
});

test('a deep structured reply of Claude Code fails the turn', async () => {
  const { take } = await printing('claude-code', `{"type": "result", "structured_output": ${nested(200_000)}}`);
  expect((await take('Work.')).failure).toMatchObject({ kind: 'failed', reason: expect.stringContaining(TOO_DEEP) });
});

test('an ACP error is reported without its details if they are too deep', async () => {
  const error = `{"code": -32603, "message": "It broke", "data": ${nested(200_000)}}`;
  const { take } = await printing('acp', `{"jsonrpc": "2.0", "id": 0, "error": ${error}}`);
  expect((await take('Work.')).failure).toMatchObject({ kind: 'failed', reason: 'reported an error: It broke' });
});
