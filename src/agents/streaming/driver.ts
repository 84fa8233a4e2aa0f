// Drives a CLI that takes one prompt and prints its events as lines of JSON. A vendor's file says how it spells them.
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
  /** Kinds of event that are not known are passed over, since each version adds some. */
  read(line: string): void;
  readError?(line: string): void;
  /** Null until the CLI has said that it has finished. */
  reply: string | null;
}

export interface StreamingCli {
  launch(agent: AgentSettings, turn: Turn): Promise<{ args: string[]; env?: Record<string, string>; input?: string }>;
  reader(turn: Turn, trouble: RetryMonitor): Reader;
  /** A command that costs nothing, and what it prints when there is no login. */
  status: { args: string[]; loggedOut: (output: string, agent: AgentSettings) => boolean };
}

export function streamingAdapter(cli: StreamingCli): Adapter {
  return {
    async run(agent, turn) {
      const { started, ...result } = await runOnce(cli, agent, turn);
      // A session that the CLI no longer has fails before it starts. The prompt is complete without it.
      const couldNotResume = turn.session !== null && !started && result.failure?.kind === 'failed';
      return couldNotResume ? runOnce(cli, agent, { ...turn, session: null }) : result;
    },

    async check(agent, { spawn }) {
      const output = new Tail(4000);
      const ending = await spawn({
        command: [...commandOf(agent), ...cli.status.args],
        onOutput: (text) => output.add(text),
      });
      if (cli.status.loggedOut(output.toString(), agent)) return failureFrom(agent, { status: 401, message: '' }, '');
      return /logged ?in/i.test(output.toString()) ? null : failureOf(ending, output.toString());
    },
  };
}

async function runOnce(
  cli: StreamingCli,
  agent: AgentSettings,
  turn: Turn,
): Promise<TurnResult & { started: boolean }> {
  const trouble = new RetryMonitor();
  const seen = { session: false };
  const emit: Turn['emit'] = (event) => {
    if (event.type === 'session') seen.session = true;
    turn.emit(event);
  };
  const reader = cli.reader({ ...turn, emit }, trouble);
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
  const ending = await turn.spawn({
    command: [...commandOf(agent), ...args],
    env,
    input,
    stop: trouble.signal,
    onOutput,
  });
  lines.stdout.flush();
  lines.stderr.flush();
  trouble.recovered();

  const started = seen.session;
  if (reader.reply !== null && !trouble.complaint) return { failure: null, reply: reader.reply, started };
  const output = errors.toString();
  const lastWords = { message: headline(output.trim().split('\n').at(-1) ?? '', 500) };
  const complaint = trouble.complaint ?? (ending.how === 'exited' && kindOf(lastWords) ? lastWords : null);
  const failure = complaint ? failureFrom(agent, complaint, output) : failureOf(ending, output);
  return { failure: failure ?? { kind: 'failed', reason: 'ended without a result', output }, reply: '', started };
}
