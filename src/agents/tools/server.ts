// The service serves a turn's tools on a socket that lasts as long as the turn. Any client of the socket acts as that
// agent on that task, so no tool takes the caller's name as an argument.
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import * as z from 'zod';
import { parseJson } from '../../core/json.js';
import { packagePath } from '../../files/package-path.js';
import type { McpLaunch } from '../api.js';
import type { Tool } from './tool.js';

export const MEMBER_VARIABLE = 'SWARM_MEMBER';
export const SERVER_NAME = 'swarm';
const RELAY = packagePath('dist/src/agents/tools/relay-main.js');

export interface ToolServer {
  socket: string;
  launch: McpLaunch;
  close: () => Promise<void>;
}

export async function serveTools(socket: string, tools: readonly Tool[], onCall: () => void): Promise<ToolServer> {
  const connections = new Set<Socket>();
  const calls = new Set<Promise<unknown>>();
  const call = async (tool: Tool, input: unknown) => {
    onCall();
    const calling = tool.call(input);
    calls.add(calling);
    const { text, isError } = await calling.finally(() => calls.delete(calling));
    return { content: [{ type: 'text' as const, text }], isError, ...asStructured(text) };
  };

  async function serveConnection(connection: Socket): Promise<void> {
    // Most programs never connect, and the SDK is slow to load.
    const [{ McpServer }, { serveStdio, StdioServerTransport }] = await Promise.all([
      import('@modelcontextprotocol/server'),
      import('@modelcontextprotocol/server/stdio'),
    ]);
    const create = () => {
      const server = new McpServer({ name: SERVER_NAME, version: '1' });
      for (const tool of tools) {
        server.registerTool(tool.name, { description: tool.description, inputSchema: tool.input }, (input) =>
          call(tool, input),
        );
      }
      return server;
    };
    serveStdio(create, { transport: new StdioServerTransport(connection, connection), onerror: () => undefined });
  }

  const listener = createServer((connection) => {
    connections.add(connection.on('error', () => undefined));
    serveConnection(connection).catch(() => connection.destroy());
  });
  await once(listener.listen(socket), 'listening');
  return {
    socket,
    launch: { name: SERVER_NAME, command: process.execPath, args: [RELAY, socket] },
    async close() {
      listener.close();
      for (const connection of connections) connection.destroy();
      await Promise.all(calls);
    },
  };
}

/** Gemini takes any JSON text for the structured result, and then refuses the call unless that is an object. */
function asStructured(text: string): { structuredContent?: { result: unknown } } {
  const result = text.trimStart().startsWith('{') ? undefined : parseJson(z.unknown(), text);
  return result === undefined ? {} : { structuredContent: { result } };
}
