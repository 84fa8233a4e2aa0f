import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export const text = (text: string) => ({ type: 'text', text });
export const tool = (name: string, input: object) => ({ type: 'tool_use', name, input });
export const refusal = (status: number, type: string) => ({ status, error: { type, message: 'Refused by the test' } });

/** What the model has been sent so far in one turn of an agent. */
export interface Conversation {
  /** Swarm's latest prompt. */
  prompt: string;
  /** Swarm's earlier prompts, in a resumed session. */
  earlierPrompts: string[];
  tools: string[];
  /** The results of the tools that it has called since the prompt. */
  results: string[];
}

/**
 * A stand-in for Anthropic's Messages API on a loopback port. `script` gives the steps of a whole turn, and the model
 * answers each request with the next one.
 */
export async function scriptedModel(script: (conversation: Conversation) => object[]) {
  const conversations: Conversation[] = [];
  const server = createServer((request, response) => {
    if (!request.url.startsWith('/v1/messages')) return void response.writeHead(404).end();
    void json(request).then((body) => {
      const conversation = conversationIn(body);
      const isSwarms = conversation.tools.length > 0;
      if (isSwarms) conversations.push(conversation);
      respond(response, body.model, (isSwarms && script(conversation)[conversation.results.length]) || text('Done.'));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return { url: `http://127.0.0.1:${server.address().port}`, conversations };
}

function conversationIn({ messages, tools = [] }): Conversation {
  const blocks = messages
    .filter(({ role }) => role === 'user')
    .flatMap(({ content }) => (typeof content === 'string' ? [text(content)] : content));
  const prompts = blocks.filter((block) => block.type === 'text' && /^You (are|attend|chair) /.test(block.text));
  const results = blocks.slice(blocks.indexOf(prompts.at(-1))).filter(({ type }) => type === 'tool_result');
  return {
    prompt: prompts.at(-1)?.text ?? '',
    earlierPrompts: prompts.slice(0, -1).map((block) => block.text),
    tools: tools.map(({ name }) => name),
    results: results.map(({ content }) => (typeof content === 'string' ? content : JSON.stringify(content))),
  };
}

export const TOKENS_PER_REQUEST = { input_tokens: 1000, output_tokens: 100 };

function respond(response, model, step) {
  if (step.error) {
    response.writeHead(step.status, { 'content-type': 'application/json' });
    response.end(JSON.stringify({ type: 'error', error: step.error }));
    return;
  }
  const id = crypto.randomUUID().replaceAll('-', '');
  const isTool = step.type === 'tool_use';
  const block = isTool ? { ...step, id: `toolu_${id}`, input: {} } : text('');
  const delta = isTool
    ? { type: 'input_json_delta', partial_json: JSON.stringify(step.input) }
    : { type: 'text_delta', text: step.text };
  const usage = TOKENS_PER_REQUEST;
  const events = {
    message_start: { message: { id: `msg_${id}`, type: 'message', role: 'assistant', model, content: [], usage } },
    content_block_start: { index: 0, content_block: block },
    content_block_delta: { index: 0, delta },
    content_block_stop: { index: 0 },
    message_delta: { delta: { stop_reason: isTool ? 'tool_use' : 'end_turn' }, usage },
    message_stop: {},
  };
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  for (const [type, data] of Object.entries(events)) {
    response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`);
  }
  response.end();
}
