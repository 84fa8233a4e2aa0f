// Drives a CLI that takes one prompt and prints its events as JSON lines. Each vendor's file parses its own format.
import type { AgentSettings } from '../../core/settings/settings.js';
import { headline } from '../../core/text.js';
import type { TurnResult } from '../../core/turns/requests.js';
import { kindOf } from '../../models/vendor-errors.js';
import { Lines, Tail } from '../../process/output.js';
import { failureOf, type Adapter, type Turn } from '../adapter.js';
import { commandOf } from '../kinds.js';
import { StartupOutput } from '../refused-arguments.js';
import { failureFrom, RetryMonitor } from '../retry-monitor.js';
import { checkCli } from './check.js';
import type { StreamingCli } from './cli.js';

const MAX_EVENT_CHARACTERS = 32_000_000;

export function streamingAdapter(cli: StreamingCli): Adapter {
  return {
    async run(agent, turn) {
      const prompt = (turn.session && turn.followUp) ?? turn.prompt;
      const { mayRejectSession, ...result } = await runOnce(cli, agent, { ...turn, prompt });
      // The prompt is complete without the session.
      return turn.session !== null && mayRejectSession ? runOnce(cli, agent, { ...turn, session: null }) : result;
    },

    check: (agent, context) => checkCli(cli, agent, context),
  };
}

async function runOnce(
  cli: StreamingCli,
  agent: AgentSettings,
  turn: Turn,
): Promise<TurnResult & { mayRejectSession?: boolean }> {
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
  const startup = new StartupOutput(agent, args);
  const onOutput = (text: string, stream: keyof typeof lines) => {
    startup.add(text, stream);
    lines[stream].add(text);
  };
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

  const refusal = startup.refusal(exit);
  // The refused argument may be the one that resumes the session.
  if (refusal) return { failure: refusal, reply: '', mayRejectSession: true };
  if (reader.reply !== null && !retryMonitor.vendorError) return { failure: null, reply: reader.reply };
  const output = errors.toString();
  const lastErrorLine = { message: headline(output.trim().split('\n').at(-1) ?? '', 500) };
  const vendorError =
    retryMonitor.vendorError ?? (exit.how === 'exited' && kindOf(lastErrorLine) ? lastErrorLine : null);
  const cause = vendorError ? failureFrom(agent, vendorError, output) : failureOf(exit, output);
  const failure = cause ?? { kind: 'failed', reason: 'ended without a result', output };
  // If the CLI has lost the session, it fails before the turn starts.
  return { failure, reply: '', mayRejectSession: !seen.session && failure.kind === 'failed' };
}
