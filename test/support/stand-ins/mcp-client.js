import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';

/** Starts an MCP server, and connects the official SDK's client to it. */
export async function connectMcp({ command, args, cwd, env = process.env }) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StdioClientTransport({ command, args, cwd, env }));
  return {
    tools: async () => (await client.listTools()).tools,
    async call(name, input = {}) {
      const { content, isError = false } = await client.callTool({ name, arguments: input });
      return { text: content[0].text, isError };
    },
    close: () => client.close(),
  };
}

export async function callTool(launch, name, input) {
  const server = await connectMcp(launch);
  return server.call(name, input).finally(server.close);
}
