// An ACP agent built on the official SDK. It asks for permission before every tool call, and waits with no timeout.
import { resolve } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { agent, ndJsonStream, RequestError } from '@agentclientprotocol/sdk';
import { loadHistory, work } from './mini-agent.js';

const KINDS = { read: 'read', write: 'edit', shell: 'execute' };
const options = ['allow_always', 'allow_once', 'reject_once'].map((kind) => ({
  kind,
  name: kind,
  optionId: `id-${kind}`,
}));
let usage;
let cancel = new AbortController();
const state = { history: [] };

async function prompt({ params: { sessionId, prompt: blocks }, client }) {
  cancel = new AbortController();
  usage = { inputTokens: 0, outputTokens: 0, totalTokens: 0 };
  const tell = (update) => client.notify('session/update', { sessionId, update });
  const images = blocks.flatMap(({ data }) => data ?? []);
  const text = await work(
    { ...state, session: sessionId, prompt: blocks[0].text, images, signal: cancel.signal },
    {
      usage({ input_tokens, output_tokens }) {
        usage.inputTokens += input_tokens;
        usage.outputTokens += output_tokens;
        return tell({ sessionUpdate: 'usage_update', used: input_tokens, size: 100_000 });
      },
      async call(title, rawInput, toolCallId) {
        const locations = rawInput.path ? [{ path: resolve(rawInput.path) }] : [];
        await tell({
          sessionUpdate: 'tool_call',
          toolCallId,
          title,
          kind: KINDS[title] ?? 'other',
          rawInput,
          locations,
        });
        const { outcome } = await client.request('session/request_permission', {
          sessionId,
          toolCall: { toolCallId },
          options,
        });
        return outcome.optionId === 'id-allow_once';
      },
      done: (toolCallId) => tell({ sessionUpdate: 'tool_call_update', toolCallId, status: 'completed' }),
    },
  );
  await tell({ sessionUpdate: 'agent_message_chunk', content: { type: 'text', text } });
  return { stopReason: 'end_turn', usage };
}

agent({ name: 'stand-in' })
  .onRequest('initialize', () => ({
    protocolVersion: 1,
    agentCapabilities: { loadSession: true, promptCapabilities: { image: true } },
  }))
  .onRequest('session/new', ({ params }) => {
    [state.mcp] = params.mcpServers.map(({ command, args }) => ({ command, args }));
    return { sessionId: crypto.randomUUID() };
  })
  .onRequest('session/load', async ({ params: { sessionId }, client }) => {
    state.history = loadHistory(sessionId);
    const update = {
      sessionUpdate: 'agent_message_chunk',
      content: { type: 'text', text: 'Said in an earlier turn.' },
    };
    await client.notify('session/update', { sessionId, update });
    return {};
  })
  .onRequest('session/prompt', (request) =>
    prompt(request).catch((error) => {
      if (cancel.signal.aborted) return { stopReason: 'cancelled', usage };
      throw new RequestError(error.status ?? -32603, error.message);
    }),
  )
  .onNotification('session/cancel', () => cancel.abort())
  .connect(ndJsonStream(Writable.toWeb(process.stdout), Readable.toWeb(process.stdin)));
