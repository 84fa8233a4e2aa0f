// Drives an agent over the Agent Client Protocol: one process and one prompt for each turn.
import { readFile } from 'node:fs/promises';
import { client, RequestError, type ClientContext, type ContentBlock, type StopReason } from '@agentclientprotocol/sdk';
import { messageOf } from '../../core/errors.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import type { TurnFailure } from '../../core/turns/failures.js';
import type { TurnResult } from '../../core/turns/requests.js';
import { writeConfined } from '../../files/confine.js';
import type { Adapter, Turn } from '../adapter.js';
import { commandOf } from '../kinds.js';
import { failureFrom, RetryMonitor } from '../retry-monitor.js';
import { AgentProcess } from './connection.js';
import { answerPermission } from './permissions.js';
import { openSession, type Session } from './session.js';
import { Updates } from './updates.js';

/** How long an agent gets to act on a cancel, or on the end of its input. */
const GRACE_MS = 2000;
const LOOK_EVERY_MS = 250;

/** What an agent writes down of a session and does not send. */
export interface Journal {
  /** Reports what is new. */
  read(): void;
  /** Whether it has been found, and so the tokens come from there. */
  found: boolean;
}

/** How one agent differs from the protocol's plain reading. */
export interface AcpVendor {
  args?: (agent: AgentSettings) => string[];
  /** Whether `args` choose the model. */
  modelInArgs?: boolean;
  /** It asks nothing before a write, but lets the client do the writing, and refuse. */
  writesThroughClient?: boolean;
  /** It saves its session and exits when its input ends. */
  exitsByItself?: boolean;
  /** Matches a thought that is really the notice of a retry. */
  retryNotice?: RegExp;
  journal?: (session: string, agent: AgentSettings, turn: Turn, trouble: RetryMonitor) => Journal;
}

const STOPS: Record<StopReason, Omit<TurnFailure, 'output'> | null> = {
  end_turn: null,
  max_tokens: { kind: 'truncated', reason: 'was cut off at its output limit' },
  max_turn_requests: { kind: 'failed', reason: 'reached its own limit of requests' },
  refusal: { kind: 'refused', reason: 'refused to go on' },
  cancelled: { kind: 'failed', reason: 'cancelled its turn' },
};

export function acpAdapter(vendor: AcpVendor): Adapter {
  const commandFor = (agent: AgentSettings) => [...commandOf(agent), ...(vendor.args?.(agent) ?? [])];
  return {
    run: (agent, turn) => new AcpTurn(vendor, agent, turn, commandFor(agent)).take(),

    async check(agent, { cwd, spawn }) {
      const process = new AgentProcess(spawn, { command: commandFor(agent) });
      const opening = client({ name: 'swarm' }).connectWith(process.stream, (connection) =>
        openSession(connection, { cwd, mcp: null, session: null }, { writesFiles: false, model: null }),
      );
      const [outcome] = await Promise.allSettled([opening]);
      const ending = await process.stop(outcome.status === 'rejected' ? 200 : 0);
      return outcome.status === 'rejected' ? process.failureFor(agent, outcome.reason, ending) : null;
    },
  };
}

class AcpTurn {
  readonly #trouble = new RetryMonitor();
  readonly #process: AgentProcess;
  readonly #updates: Updates;
  readonly #stopping: AbortSignal;
  #journal: Journal | undefined;

  constructor(
    private readonly vendor: AcpVendor,
    private readonly agent: AgentSettings,
    private readonly turn: Turn,
    command: string[],
  ) {
    this.#stopping = AbortSignal.any([turn.signal, this.#trouble.signal]);
    this.#process = new AgentProcess(turn.spawn, { command, gentle: true }, (text) =>
      turn.emit({ type: 'output', text }),
    );
    this.#updates = new Updates(turn, {
      countsTokens: () => this.#journal?.found ?? false,
      onProgress: () => this.#trouble.recovered(),
      onThought: (message) => {
        if (!vendor.retryNotice?.test(message)) return;
        turn.emit({ type: 'output', text: `${message}\n` });
        this.#trouble.retrying({ message });
      },
    });
  }

  async take(): Promise<TurnResult> {
    const [process, updates] = [this.#process, this.#updates];
    whenAborted(this.#stopping, () => void process.stop(GRACE_MS));
    const looking = setInterval(() => this.#journal?.read(), LOOK_EVERY_MS);
    const [outcome] = await Promise.allSettled([
      this.#client().connectWith(process.stream, (connection) => this.#prompt(connection)),
    ]);
    process.closeInput();
    const ending = await process.stop(this.vendor.exitsByItself || outcome.status === 'rejected' ? GRACE_MS : 0);
    clearInterval(looking);
    this.#journal?.read();

    const [{ complaint }, { reply }, output] = [this.#trouble, updates, process.errors];
    if (complaint) return { failure: failureFrom(this.agent, complaint, output), reply };
    if (outcome.status === 'rejected') {
      return { failure: process.failureFor(this.agent, outcome.reason, ending), reply };
    }
    // Some agents end the turn like this when their model has failed them.
    const isEmpty = outcome.value === 'end_turn' && reply === '' && updates.calls.size === 0;
    const failure = isEmpty
      ? { kind: 'outage' as const, reason: 'ended its turn without a word' }
      : STOPS[outcome.value];
    return { failure: failure && { ...failure, output }, reply };
  }

  #client(): ReturnType<typeof client> {
    const { turn } = this;
    return client({ name: 'swarm' })
      .onNotification('session/update', ({ params }) => this.#updates.read(params))
      .onRequest('session/request_permission', ({ params: { toolCall, options } }) => {
        const given = Object.fromEntries(Object.entries(toolCall).filter(([, value]) => value !== null));
        return answerPermission(
          turn,
          { ...toolCall, ...this.#updates.calls.get(toolCall.toolCallId), ...given },
          options,
        );
      })
      .onRequest('fs/write_text_file', async ({ params: { path, content } }) => {
        try {
          if (turn.access === 'read') throw new Error('No file may be changed in this turn.');
          await writeConfined(turn.cwd, path, content);
          return {};
        } catch (error) {
          throw RequestError.invalidParams(undefined, messageOf(error));
        }
      });
  }

  async #prompt(connection: ClientContext): Promise<StopReason> {
    const { vendor, agent, turn } = this;
    const model = vendor.modelInArgs ? null : agent.model;
    const session = await openSession(connection, turn, { writesFiles: vendor.writesThroughClient ?? false, model });
    const sessionId = session.id;
    turn.emit({ type: 'session', id: sessionId });
    this.#journal = vendor.journal?.(sessionId, agent, turn, this.#trouble);
    const prompt = await promptBlocks(turn, session);
    if (this.#stopping.aborted) return 'cancelled';

    Object.assign(this.#updates, { live: true, model: session.model });
    whenAborted(this.#stopping, () => void connection.notify('session/cancel', { sessionId }).catch(() => undefined));
    const response = await connection.request('session/prompt', { sessionId, prompt });
    this.#updates.finish(response);
    return response.stopReason;
  }
}

async function promptBlocks({ prompt, images }: Turn, { capabilities }: Session): Promise<ContentBlock[]> {
  const blocks = images.map(async ({ path, mediaType }): Promise<ContentBlock> =>
    capabilities.promptCapabilities?.image
      ? { type: 'image', mimeType: mediaType, data: await readFile(path, 'base64') }
      : { type: 'text', text: `An image is attached to the request: ${path}` },
  );
  return [{ type: 'text', text: prompt }, ...(await Promise.all(blocks))];
}

function whenAborted(signal: AbortSignal, act: () => void): void {
  if (signal.aborted) act();
  else signal.addEventListener('abort', act);
}
