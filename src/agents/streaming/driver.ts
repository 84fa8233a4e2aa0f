// Drives a CLI that takes one prompt and prints its events as JSON lines. Each vendor's file parses its own format.
import type { AgentSettings } from '../../core/settings/settings.js';
import { headline } from '../../core/text.js';
import type { TurnResult } from '../../core/turns/requests.js';
import { kindOf } from '../../models/vendor-errors.js';
import { Lines, Tail } from '../../process/output.js';
import { failureOf, type Adapter, type Turn } from '../adapter.js';
import { commandOf } from '../kinds.js';
import { failureFrom, RetryMonitor } from '../retry-monitor.js';

const MAX_EVENT_CHARACTERS = 32_000_000;

export interface Reader {
  /** Ignores unknown kinds of event, because each version of a CLI adds new kinds. */
  read(line: string): void;
  readError?(line: string): void;
  /** Null until the CLI reports that it has finished. */
  reply: string | null;
}

export interface StreamingCli {
  launch(agent: AgentSettings, turn: Turn): Promise<{ args: string[]; env?: Record<string, string>; input?: string }>;
  reader(turn: Turn, retryMonitor: RetryMonitor): Reader;
  /** A command that costs nothing, and a test of its output for a missing login. */
  status: { args: string[]; loggedOut: (output: string, agent: AgentSettings) => boolean };
}

export function streamingAdapter(cli: StreamingCli): Adapter {
  return {
    async run(agent, turn) {
      const { started, ...result } = await runOnce(cli, agent, turn);
      // If the CLI has lost the session, it fails before the turn starts. The prompt is complete without the session.
      const couldNotResume = turn.session !== null && !started && result.failure?.kind === 'failed';
      return couldNotResume ? runOnce(cli, agent, { ...turn, session: null }) : result;
    },

    async check(agent, { spawn }) {
      const output = new Tail(4000);
      const exit = await spawn({
        command: [...commandOf(agent), ...cli.status.args],
        onOutput: (text) => output.add(text),
      });
      if (cli.status.loggedOut(output.toString(), agent)) return failureFrom(agent, { status: 401, message: '' }, '');
      return /logged ?in/i.test(output.toString()) ? null : failureOf(exit, output.toString());
    },
  };
}

async function runOnce(
  cli: StreamingCli,
  agent: AgentSettings,
  turn: Turn,
): Promise<TurnResult & { started: boolean }> {
  const retryMonitor = new RetryMonitor();
  const seen = { session: false };
  const emit: Turn['emit'] = (event) => {
    if (event.type === 'session') seen.session = true;
    turn.emit(event);
  };
  const reader = cli.reader({ ...turn, emit }, retryMonitor);
  const errors = new Tail(4000);
  const lines = {
    stdout: new Lines(MAX_EVENT_CHARACTERS, (line) => reader.read(line)),
    stderr: new Lines(MAX_EVENT_CHARACTERS, (line) => {
      errors.add(`${line}\n`);
      turn.emit({ type: 'output', text: `${line}\n` });
      reader.readError?.(line);
    }),
  };

  const { args, env, input = turn.prompt } = await cli.launch(agent, turn);
  const onOutput = (text: string, stream: keyof typeof lines) => lines[stream].add(text);
  const exit = await turn.spawn({
    command: [...commandOf(agent), ...args],
    env,
    input,
    stop: retryMonitor.signal,
    onOutput,
  });
  lines.stdout.flush();
  lines.stderr.flush();
  retryMonitor.recovered();

  const started = seen.session;
  if (reader.reply !== null && !retryMonitor.vendorError) return { failure: null, reply: reader.reply, started };
  const output = errors.toString();
  const lastErrorLine = { message: headline(output.trim().split('\n').at(-1) ?? '', 500) };
  const vendorError =
    retryMonitor.vendorError ?? (exit.how === 'exited' && kindOf(lastErrorLine) ? lastErrorLine : null);
  const failure = vendorError ? failureFrom(agent, vendorError, output) : failureOf(exit, output);
  return { failure: failure ?? { kind: 'failed', reason: 'ended without a result', output }, reply: '', started };
}
