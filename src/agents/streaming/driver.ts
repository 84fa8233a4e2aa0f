// Drives a CLI that takes one prompt and prints its events as JSON lines. Each vendor's file parses its own format.
import type { AgentSettings } from '../../core/settings/settings.js';
import { headline, paragraphs } from '../../core/text.js';
import type { TurnResult } from '../../core/turns/requests.js';
import { kindOf } from '../../models/vendor-errors.js';
import { Lines, Tail } from '../../process/output.js';
import { failureOf, type Adapter, type Turn } from '../adapter.js';
import { commandOf } from '../kinds.js';
import { afterPause, type Delivery } from '../mailbox.js';
import { StartupOutput } from '../refused-arguments.js';
import { failureFrom, RetryMonitor } from '../retry-monitor.js';
import { sessionAtStart } from '../usage-meter.js';
import { checkCli } from './check.js';
import type { StreamingCli } from './cli.js';
import { Pause } from './pause.js';

const MAX_EVENT_CHARACTERS = 32_000_000;

interface ProcessResult extends TurnResult {
  mayRejectSession?: boolean;
  /** The id of the session, if the process was stopped to get a message. */
  pausedIn?: string;
}

export function streamingAdapter(cli: StreamingCli): Adapter {
  return {
    run(agent, turn) {
      if (cli.pausesForMessages) turn.mailbox?.open();
      return runFrom(cli, agent, turn, null);
    },

    check: (agent, context) => checkCli(cli, agent, context),
  };
}

/** Runs the rest of a turn. `carried` is the message for which the previous process was stopped. */
async function runFrom(
  cli: StreamingCli,
  agent: AgentSettings,
  turn: Turn,
  carried: Delivery | null,
): Promise<TurnResult> {
  const prompt = (turn.session && turn.followUp) ?? turn.prompt;
  const images = carried && turn.session ? [] : turn.images;
  const { mayRejectSession, pausedIn, ...result } = await runOnce(cli, agent, { ...turn, prompt, images }, carried);
  // The prompt is complete without the session.
  if (turn.session && mayRejectSession) return runFrom(cli, agent, { ...turn, session: null }, carried);

  const message = pausedIn && (await turn.mayContinue()) && turn.mailbox?.take();
  if (!message) return result;
  const session = sessionAtStart(pausedIn, turn.session);
  const resumed = { ...turn, session, prompt: paragraphs(turn.prompt, message.text), followUp: afterPause(message) };
  return runFrom(cli, agent, resumed, message);
}

async function runOnce(
  cli: StreamingCli,
  agent: AgentSettings,
  turn: Turn,
  carried: Delivery | null,
): Promise<ProcessResult> {
  const retryMonitor = new RetryMonitor();
  const pause = new Pause(turn.mailbox, carried);
  const seen: { session?: string } = {};
  const emit: Turn['emit'] = (event) => {
    if (event.type === 'session') seen.session = event.id;
    turn.emit(event);
  };
  const reader = cli.reader({ ...turn, emit }, retryMonitor, pause, agent);
  const errors = new Tail(4000);
  const lines = {
    stdout: new Lines(MAX_EVENT_CHARACTERS, (line) => reader.read(line)),
    stderr: new Lines(MAX_EVENT_CHARACTERS, (line) => {
      errors.add(`${line}\n`);
      turn.emit({ type: 'output', text: `${line}\n` });
      reader.readError?.(line);
    }),
  };

  const { args, env, input = turn.prompt } = await cli.launch(agent, { ...turn, takesMessages: turn.mailbox !== null });
  const startup = new StartupOutput(agent, args);
  const onOutput = (text: string, stream: keyof typeof lines) => {
    startup.add(text, stream);
    lines[stream].add(text);
  };
  const exit = await turn.spawn({
    command: [...commandOf(agent), ...args],
    env,
    input: reader.input?.(input) ?? input,
    stop: AbortSignal.any([retryMonitor.signal, pause.signal]),
    onOutput,
  });
  lines.stdout.flush();
  lines.stderr.flush();
  retryMonitor.recovered();
  await reader.close?.();

  const refusal = startup.refusal(exit);
  // The refused argument may be the one that resumes the session.
  if (refusal) return { failure: refusal, reply: '', mayRejectSession: true };
  if (reader.reply !== null && (cli.replyOutlastsErrors || !retryMonitor.vendorError)) {
    return { failure: null, reply: reader.reply };
  }
  const output = errors.toString();
  const lastErrorLine = { message: headline(output.trim().split('\n').at(-1) ?? '', 500) };
  const vendorError =
    retryMonitor.vendorError ?? (exit.how === 'exited' && kindOf(lastErrorLine) ? lastErrorLine : null);
  const cause = vendorError ? failureFrom(agent, vendorError, output) : failureOf(exit, output);
  const failure = cause ?? { kind: 'failed', reason: 'ended without a result', output };
  if (pause.signal.aborted && !vendorError) return { failure, reply: '', pausedIn: seen.session };
  // If the CLI has lost the session, it fails before the turn starts.
  return { failure, reply: '', mayRejectSession: !seen.session && failure.kind === 'failed' };
}
