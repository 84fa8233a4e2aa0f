import type { AgentSettings } from '../../core/settings.js';
import type { AgentSession } from '../../core/task.js';
import { headline } from '../../core/text.js';
import type { TurnFailure } from '../../core/turns.js';
import { UNPRICED_TURN, type Usage } from '../../core/usage.js';
import { failureOf, type Adapter, type Turn, type TurnResult } from '../adapter.js';
import { Lines, Tail } from '../process/output.js';
import type { Ending } from '../process/supervisor.js';
import { ClaudeStream, type ClaudeResult } from './stream.js';

const PROGRAM = 'claude';
const MAX_EVENT_CHARACTERS = 32_000_000;

/** Neither mode ever asks a question. Plan mode is not used, since taking the tools away is surer. */
const READ_ONLY = ['--permission-mode', 'dontAsk', '--tools', 'Read,Grep,Glob', '--strict-mcp-config'];
const EDIT_AND_SHELL = ['--permission-mode', 'acceptEdits', '--allowedTools', 'Bash'];

export const claudeCodeAdapter: Adapter = {
  capabilities: ['system design', 'coding', 'code review', 'testing'],
  program: PROGRAM,

  async run(agent, turn) {
    const result = await runClaude(agent, turn);
    // A session that Claude Code no longer has fails before it starts. The prompt is complete without it.
    const couldNotResume = turn.session !== null && result.session === null && result.failure?.kind === 'failed';
    return couldNotResume ? runClaude(agent, { ...turn, session: null }) : result;
  },
};

async function runClaude(agent: AgentSettings, turn: Turn): Promise<TurnResult> {
  const stream = new ClaudeStream(turn.onEvent);
  const stderr = new Tail(4000);
  const refused = new AbortController();
  const lines = new Lines(MAX_EVENT_CHARACTERS, (line) => {
    stream.read(line);
    // Claude Code would go on trying a rejected login for three minutes.
    if (stream.errorStatus === 401 && !stream.result) refused.abort();
  });

  const ending = await turn.spawn({
    command: [...(agent.command ?? [PROGRAM]), ...argumentsFor(agent, turn)],
    // Inherited when Swarm was started from inside Claude Code, where it marks a nested session.
    env: { CLAUDECODE: '' },
    input: turn.prompt,
    stop: refused.signal,
    onOutput(text, name) {
      if (name === 'stdout') {
        lines.add(text);
        return;
      }
      stderr.add(text);
      turn.onEvent({ type: 'output', text });
    },
  });
  lines.flush();

  const { result, sessionId } = stream;
  const paidBefore = turn.session?.usd ?? 0;
  const session: AgentSession | null =
    sessionId === null ? null : { id: sessionId, usd: result?.total_cost_usd ?? paidBefore };
  const reply =
    result?.structured_output === undefined ? (result?.result ?? '') : JSON.stringify(result.structured_output);
  return { failure: failureIn(stream, ending, stderr.toString()), reply, usage: usageIn(result, paidBefore), session };
}

function argumentsFor({ model }: AgentSettings, { kind, schema, session }: Turn): string[] {
  return [
    ...['-p', '--output-format', 'stream-json', '--verbose'],
    ...(kind === 'work' ? EDIT_AND_SHELL : READ_ONLY),
    ...(model ? ['--model', model] : []),
    ...(schema ? ['--json-schema', JSON.stringify(schema)] : []),
    ...(session ? ['--resume', session.id] : []),
  ];
}

function failureIn({ result, errorStatus }: ClaudeStream, ending: Ending, stderr: string): TurnFailure | null {
  if (result && !result.is_error) return null;
  const output = [result?.result, ...(result?.errors ?? []), stderr].filter(Boolean).join('\n');
  if (errorStatus === 401) {
    return {
      kind: 'unusable',
      reason: 'is not logged in: run `claude auth login`, or set ANTHROPIC_API_KEY and run `swarm down`',
      output,
    };
  }
  if (ending.how !== 'aborted' && (errorStatus === 429 || errorStatus === 402)) {
    return { kind: 'quota', reason: 'is out of quota', output };
  }
  if (result) {
    return { kind: 'failed', reason: `reported an error: ${headline(output, 200) || result.subtype}`, output };
  }
  return failureOf(ending, output) ?? { kind: 'failed', reason: 'ended without a result', output };
}

function usageIn(result: ClaudeResult | null, paidBefore: number): Usage {
  if (!result?.usage) return UNPRICED_TURN;
  const { usage, total_cost_usd: total } = result;
  return {
    input_tokens: usage.input_tokens + usage.cache_read_input_tokens + usage.cache_creation_input_tokens,
    output_tokens: usage.output_tokens,
    usd: total === null ? null : total >= paidBefore ? total - paidBefore : total,
    unpriced_turns: total === null ? 1 : 0,
  };
}
