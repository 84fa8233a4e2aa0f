// A minimal coding agent. The mock command, module and ACP agents share it.
import { exec } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import OpenAI from 'openai';

const historyOf = (session) => join(process.env.HOME, `mini-${session}.json`);

/** Throws if there is no such session. */
export const loadHistory = (session) => JSON.parse(readFileSync(historyOf(session), 'utf8'));

/** Returns whether the turn's access level allows a tool call. */
export function isWithin(access, name, { path }) {
  if (name === 'write') return access !== 'read' && resolve(path).startsWith(`${process.cwd()}/`);
  return name !== 'shell' || access === 'shell';
}

/** Resolves to the reply, and adds to `history`. `images` are in base64, and `on.call` says whether a tool may be used. */
export async function work({ session, history = [], prompt, images, mcp, signal }, on) {
  const model = new OpenAI({ baseURL: process.env.MODEL_URL, apiKey: 'dummy', maxRetries: 0 });
  const content = [{ type: 'text', text: prompt }, ...images.map((url) => ({ type: 'image_url', image_url: { url } }))];
  const messages = history;
  messages.push({ role: 'user', content });
  for (;;) {
    writeFileSync(historyOf(session), JSON.stringify(messages));
    const { choices, usage } = await model.chat.completions
      .stream({ model: 'm1', messages }, { signal })
      .finalChatCompletion();
    const [{ message }] = choices;
    messages.push(message);
    await on.usage({ input_tokens: usage.prompt_tokens, output_tokens: usage.completion_tokens });
    if (!message.tool_calls?.length) return message.content;
    for (const { id, function: call } of message.tool_calls) {
      const input = JSON.parse(call.arguments);
      const result = (await on.call(call.name, input, id)) ? await use(call.name, input, mcp, signal) : 'Refused.';
      messages.push({ role: 'tool', tool_call_id: id, content: result });
      await on.done?.(id);
    }
  }
}

async function use(name, input, mcp, signal) {
  if (name === 'read') return readFileSync(input.path, 'utf8');
  if (name === 'write') return writeFileSync(input.path, input.content) ?? 'Written.';
  if (name === 'shell') return (await promisify(exec)(input.command, { signal })).stdout;
  const { callTool } = await import('./mcp-client.js');
  return (await callTool(mcp, name.replace('swarm_', ''), input)).text;
}
