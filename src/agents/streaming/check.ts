// Checks a streaming CLI without a model call: whether it accepts Swarm's arguments, and whether it is logged in.
import type { AgentSettings } from '../../core/settings/settings.js';
import type { TurnFailure } from '../../core/turns/failures.js';
import { Tail } from '../../process/output.js';
import { failureOf, type CheckContext } from '../adapter.js';
import { commandOf } from '../kinds.js';
import { StartupOutput } from '../refused-arguments.js';
import { failureFrom } from '../retry-monitor.js';
import { SERVER_NAME } from '../tools/server.js';
import type { Launch, StreamingCli } from './cli.js';

export async function checkCli(
  cli: StreamingCli,
  agent: AgentSettings,
  context: CheckContext,
): Promise<TurnFailure | null> {
  // The arguments come first, because an old CLI may take the subcommand for its login status as a prompt.
  return (await checkArguments(cli, agent, context)) ?? checkLogin(cli, agent, context);
}

/** Tries the arguments of a task and of a meeting. Help pages omit hidden flags, so only the CLI's parser can tell. */
async function checkArguments(
  cli: StreamingCli,
  agent: AgentSettings,
  context: CheckContext,
): Promise<TurnFailure | null> {
  const { access, scratch, spawn } = context;
  const turn = {
    ...{ prompt: '', cwd: await scratch.path(''), session: null, images: [], spawn, scratchFile: scratch.write },
    ...{ offer: () => undefined, redact: (text: string) => text },
  };
  const mcp = { name: SERVER_NAME, command: process.execPath, args: ['--version'] };
  const [task, meeting] = await Promise.all([
    cli.launch(agent, { ...turn, access, schema: null, mcp, takesMessages: true }),
    cli.launch(agent, {
      ...turn,
      access: 'read',
      schema: { type: 'object', properties: {} },
      mcp: null,
      takesMessages: false,
    }),
  ]);
  const launches = task.args.join() === meeting.args.join() ? [task] : [task, meeting];
  const refusals = await Promise.all(launches.map((launch) => startWithoutPrompt(cli, agent, launch, context)));
  return refusals.find(Boolean) ?? null;
}

/** A CLI parses its arguments, and then ends because it has no prompt. It is stopped if it begins a turn instead. */
async function startWithoutPrompt(
  { stopArgs = [] }: StreamingCli,
  agent: AgentSettings,
  { args, env }: Launch,
  { spawn }: CheckContext,
): Promise<TurnFailure | null> {
  const [startup, stop] = [new StartupOutput(agent, args), new AbortController()];
  const exit = await spawn({
    command: [...commandOf(agent), ...args, ...stopArgs],
    env,
    input: '',
    stop: stop.signal,
    onOutput(text, stream) {
      startup.add(text, stream);
      if (startup.hasBegun) stop.abort();
    },
  });
  return startup.refusal(exit);
}

async function checkLogin(
  { status }: StreamingCli,
  agent: AgentSettings,
  { spawn }: CheckContext,
): Promise<TurnFailure | null> {
  const [output, startup] = [new Tail(4000), new StartupOutput(agent, status.args)];
  const exit = await spawn({
    command: [...commandOf(agent), ...status.args],
    onOutput(text, stream) {
      output.add(text);
      startup.add(text, stream);
    },
  });
  if (status.loggedOut(output.toString(), agent)) return failureFrom(agent, { status: 401, message: '' }, '');
  // No turn needs this command, so a CLI that refuses it can still work.
  const mayWork = /logged ?in/i.test(output.toString()) || startup.refusal(exit) !== null;
  return mayWork ? null : failureOf(exit, output.toString());
}
