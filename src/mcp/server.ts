// The MCP server that exposes Swarm as tools for a person's own agent.
import { once } from 'node:events';
import { McpServer } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import * as z from 'zod';
import { SwarmClient, type ClientOptions } from '../client/index.js';
import { messageOf } from '../core/errors.js';
import { PRIORITIES } from '../core/scheduling/priority.js';
import { CALL_CLASSES } from '../core/turns/call-classes.js';
import { addReviewTools } from './review-tools.js';
import { redactPrivateRun, run, type ToolHandler } from './tool.js';

const MAX_RUNS_LISTED = 20;
/** MCP clients commonly time out after a minute. */
const MAX_WAIT_SECONDS = 50;

/** Serves on stdio until the client closes stdin. Runs continue after that. */
export async function serveMcp(options: Omit<ClientOptions, 'onNotice'>, version: string): Promise<void> {
  /** Each tool call gets its own SwarmClient, so that the result carries only the notices of that call. */
  const toolHandler: ToolHandler = (act) => async (input) => {
    const notices: string[] = [];
    let client;
    try {
      client = await SwarmClient.open({ ...options, onNotice: (notice) => notices.push(notice) });
      const result = { ...(await act(client, input)), ...(notices.length > 0 && { notices }) };
      return { content: [{ type: 'text' as const, text: JSON.stringify(result) }] };
    } catch (error) {
      return { content: [{ type: 'text' as const, text: messageOf(error) }], isError: true };
    } finally {
      await client?.close();
    }
  };

  const connection = serveStdio(() => {
    const server = new McpServer({ name: 'swarm', version });
    server.registerTool(
      'submit',
      {
        description:
          'Hands a request to a team of coding agents, and returns at once. Tested commits land on a branch of their own.',
        inputSchema: z.object({
          request: z.string().describe('What to do, with all that the team needs. It starts from the last commit'),
          files: z.array(z.string()).optional().describe('The files, folders or globs that will change'),
          agent: z.string().optional().describe('The one agent that should do it'),
          verify: z.boolean().optional().describe('Whether another agent tries each change before it lands'),
          priority: z.enum(PRIORITIES).optional(),
          class: z.enum(CALL_CLASSES).optional(),
        }),
      },
      toolHandler(async (client, input) => redactPrivateRun(await client.status(await client.submit(input)))),
    );
    server.registerTool(
      'status',
      {
        description: 'Shows a run with its tasks, what it waits for and its summary, or lists the latest runs.',
        inputSchema: z.object({
          run: run.optional(),
          wait_seconds: z
            .number()
            .positive()
            .max(MAX_WAIT_SECONDS)
            .optional()
            .describe('How long to wait for the run to end'),
        }),
        annotations: { readOnlyHint: true },
      },
      toolHandler(status),
    );
    server.registerTool(
      'comment',
      {
        description: "Speaks to a run's meetings, and to its agents before their work lands.",
        inputSchema: z.object({
          run,
          content: z.string(),
          blocking: z.boolean().optional().describe('True makes it an objection, which the next round must answer'),
        }),
      },
      toolHandler(async (client, { run: id, content, blocking }) =>
        redactPrivateRun(await client.comment(id, content, { blocking })),
      ),
    );
    addReviewTools(server, toolHandler);
    return server;
  });
  await once(process.stdin, 'end');
  await connection.close();
}

async function status(
  client: SwarmClient,
  { run: id, wait_seconds }: { run?: string; wait_seconds?: number },
): Promise<object> {
  if (id === undefined) return { runs: (await client.runs()).slice(0, MAX_RUNS_LISTED).map(redactPrivateRun) };
  if (wait_seconds) {
    const signal = AbortSignal.timeout(Math.ceil(wait_seconds * 1000));
    await client.wait(id, { signal }).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
  }
  return redactPrivateRun(await client.status(id));
}
