// The tools with which a person's agent answers the team, asks for changes, and takes or drops the work.
import type { McpServer } from '@modelcontextprotocol/server';
import * as z from 'zod';
import { withoutEnvironment } from '../client/control/takeover.js';
import type { SwarmClient } from '../client/index.js';
import { UserError } from '../core/errors.js';
import { redactPrivateRun, run, type ToolHandler } from './tool.js';

const task = z.string().optional().describe('The id of the task, if several are in progress');
const lineComment = z.object({ path: z.string(), line: z.number().int().min(1), content: z.string() });

export function addReviewTools(server: McpServer, toolHandler: ToolHandler): void {
  server.registerTool(
    'answer',
    {
      description: "Answers the question in a run's `needs`.",
      inputSchema: z.object({ run, content: z.string() }),
    },
    toolHandler(async (client, input) => redactPrivateRun(await client.answer(input.run, input.content))),
  );
  server.registerTool(
    'revise',
    {
      description:
        'Asks for changes, and returns at once. An ended run gets a follow-up that knows its work. A run that waits on a plan plans again.',
      inputSchema: z.object({
        run,
        content: z.string().default('').describe('What to change'),
        comments: z.array(lineComment).optional().describe('Comments on lines of its work'),
      }),
    },
    toolHandler(async (client, { run: id, content, comments }) =>
      redactPrivateRun(await client.status(await client.revise(id, content, { comments }))),
    ),
  );
  server.registerTool(
    'apply',
    {
      description: "Merges a run's work into the user's branch. Use it only if the user has asked for that.",
      inputSchema: z.object({
        run,
        only: z.boolean().default(true).describe('False also merges the other runs that wait on its team branch'),
      }),
    },
    toolHandler(async (client, input) => {
      const { into, commit, commits } = await client.apply({ ...input, run: await requirePublic(client, input.run) });
      return { into, commit, commits };
    }),
  );
  server.registerTool(
    'discard',
    {
      description: "Takes a run's unapplied work off the team branch. It stays on a git ref.",
      inputSchema: z.object({ run }),
    },
    toolHandler(async (client, input) => client.discard(await requirePublic(client, input.run))),
  );
  server.registerTool(
    'takeover',
    {
      description:
        "Stops a task's agent, and returns the directory in which you can finish its work. Call `hand_back` afterwards.",
      inputSchema: z.object({ run, task }),
    },
    toolHandler(async (client, input) => {
      const options = { task: input.task, pid: process.pid };
      return withoutEnvironment(await client.takeOver(await requirePublic(client, input.run), options));
    }),
  );
  server.registerTool(
    'hand_back',
    { description: 'Ends a takeover. The work is checked, and lands.', inputSchema: z.object({ run, task }) },
    toolHandler(async (client, input) => redactPrivateRun(await client.handBack(input.run, { task: input.task }))),
  );
}

/** These tools would show the caller the files or the name of a private run. */
async function requirePublic(client: SwarmClient, name: string): Promise<string> {
  const view = await client.status(name);
  if (view.class === 'local_privacy') throw new UserError('That run is private. Use the `swarm` command for this.');
  return view.run;
}
