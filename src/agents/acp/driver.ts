// Drives an agent over the Agent Client Protocol: one process for each turn.
import { readFile } from 'node:fs/promises';
import { client, RequestError, type ClientContext, type ContentBlock, type StopReason } from '@agentclientprotocol/sdk';
import { messageOf } from '../../core/errors.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import type { TurnFailure } from '../../core/turns/failures.js';
import type { TurnResult } from '../../core/turns/requests.js';
import { writeConfined } from '../../files/confine.js';
import type { Adapter, Turn } from '../adapter.js';
import { afterPause } from '../mailbox.js';
import { failureFrom, RetryMonitor } from '../retry-monitor.js';
import { AgentProcess } from './connection.js';
import { answerPermission } from './permissions.js';
import { openSession, type Session } from './session.js';
import { Steering } from './steering.js';
import { Updates } from './updates.js';
import type { AcpVendor, Journal } from './vendor.js';

/** The grace period for an agent to react to a cancellation, or to the end of its input. */
const GRACE_MS = 2000;
const POLL_INTERVAL_MS = 250;

const FAILURE_BY_STOP_REASON: Record<StopReason, Omit<TurnFailure, 'output'> | null> = {
  end_turn: null,
  max_tokens: { kind: 'truncated', reason: 'was cut off at its output limit' },
  max_turn_requests: { kind: 'failed', reason: 'reached its own limit of requests' },
  refusal: { kind: 'refused', reason: 'refused to continue' },
  cancelled: { kind: 'failed', reason: 'cancelled its turn' },
};

export function acpAdapter(vendor: AcpVendor): Adapter {
  const argsFor = (agent: AgentSettings) => vendor.args?.(agent) ?? [];
  return {
    run: (agent, turn) => new AcpTurn(vendor, agent, turn, argsFor(agent)).run(),

    async check(agent, { cwd, spawn }) {
      const process = new AgentProcess(agent, spawn, { args: argsFor(agent) });
      const opening = client({ name: 'swarm' }).connectWith(process.stream, (connection) =>
        openSession(connection, { cwd, mcp: null, session: null }, { writesFiles: false, model: null }),
      );
      const [outcome] = await Promise.allSettled([opening]);
      const exit = await process.stop(outcome.status === 'rejected' ? 200 : 0);
      return outcome.status === 'rejected' ? process.failureFor(outcome.reason, exit) : null;
    },
  };
}

class AcpTurn {
  readonly #retryMonitor = new RetryMonitor();
  readonly #process: AgentProcess;
  readonly #updates: Updates;
  readonly #steering: Steering;
  readonly #stopping: AbortSignal;
  #journal: Journal | undefined;

  constructor(
    private readonly vendor: AcpVendor,
    private readonly agent: AgentSettings,
    private readonly turn: Turn,
    args: string[],
  ) {
    this.#stopping = AbortSignal.any([turn.signal, this.#retryMonitor.signal]);
    this.#process = new AgentProcess(
      agent,
      turn.spawn,
      { args, env: vendor.envIn?.(turn.cwd), graceful: true },
      (text) => turn.emit({ type: 'output', text }),
    );
    this.#steering = new Steering(turn.mailbox, vendor.pausePoint);
    this.#updates = new Updates(turn, {
      countsTokens: () => this.#journal?.found ?? false,
      onProgress: () => {
        this.#retryMonitor.recovered();
        this.#steering.modelAnswered();
      },
      onToolsFinished: () => this.#steering.reach('after tools'),
      onThought: (message) => {
        if (!vendor.retryNotice?.test(message)) return;
        turn.emit({ type: 'output', text: `${message}\n` });
        this.#retryMonitor.retrying({ message });
      },
    });
  }

  async run(): Promise<TurnResult> {
    const [process, updates] = [this.#process, this.#updates];
    whenAborted(this.#stopping, () => void process.stop(this.#mayCancel() ? GRACE_MS : 0));
    const pollTimer = setInterval(() => this.#journal?.read(), POLL_INTERVAL_MS);
    const [outcome] = await Promise.allSettled([
      this.#client().connectWith(process.stream, (connection) => this.#prompt(connection)),
    ]);
    process.closeInput();
    const exit = await process.stop(this.vendor.exitsByItself || outcome.status === 'rejected' ? GRACE_MS : 0);
    clearInterval(pollTimer);
    this.#journal?.read();
    await this.#journal?.close();

    const [{ vendorError }, { reply }, output] = [this.#retryMonitor, updates, process.stderr];
    if (vendorError) return { failure: failureFrom(this.agent, vendorError, output), reply };
    if (outcome.status === 'rejected') {
      return { failure: process.failureFor(outcome.reason, exit), reply };
    }
    // Some agents end the turn normally, with no output, when the call to their model has failed.
    const isEmpty = outcome.value === 'end_turn' && reply === '' && updates.calls.size === 0;
    const failure = isEmpty
      ? { kind: 'outage' as const, reason: 'ended its turn without any output' }
      : FAILURE_BY_STOP_REASON[outcome.value];
    return { failure: failure && { ...failure, output }, reply };
  }

  /** An agent forgets its prompt only if it is cancelled during a model call. */
  #mayCancel(): boolean {
    return !this.vendor.forgetsOnCancel || this.#updates.isToolRunning;
  }

  #client(): ReturnType<typeof client> {
    const { turn } = this;
    return client({ name: 'swarm' })
      .onNotification('session/update', ({ params }) => this.#updates.read(params))
      .onRequest('session/request_permission', ({ params: { toolCall, options } }) => {
        // A cancellation in the middle of a step would discard the results of its earlier calls.
        if (!this.#updates.hasNewResults) this.#steering.reach('before tools');
        if (this.#steering.isPausing) return { outcome: { outcome: 'cancelled' as const } };
        const definedFields = Object.fromEntries(Object.entries(toolCall).filter(([, value]) => value !== null));
        return answerPermission(
          turn,
          { ...toolCall, ...this.#updates.calls.get(toolCall.toolCallId), ...definedFields },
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
    this.#journal = vendor.journal?.(sessionId, agent, turn, this.#retryMonitor);
    const followUp = sessionId === turn.session?.id ? turn.followUp : undefined;
    const prompt = await promptBlocks({ ...turn, prompt: followUp ?? turn.prompt }, session);
    if (this.#stopping.aborted) return 'cancelled';

    const cancel = () => void connection.notify('session/cancel', { sessionId }).catch(() => undefined);
    whenAborted(this.#stopping, () => {
      if (this.#mayCancel()) cancel();
    });
    this.#steering.begin(cancel);
    return this.#converse(connection, session, prompt);
  }

  /** Sends the prompt, and then each message for which the agent was stopped. */
  async #converse(connection: ClientContext, session: Session, prompt: ContentBlock[]): Promise<StopReason> {
    this.#updates.begin(session.model);
    const [outcome] = await Promise.allSettled([
      connection.request('session/prompt', { sessionId: session.id, prompt }),
    ]);
    const response = outcome.status === 'fulfilled' ? outcome.value : null;
    this.#updates.finish(response);

    // Some agents answer a cancellation with an error.
    const message = !response || response.stopReason === 'cancelled' ? this.#steering.next() : null;
    if (message && (await this.turn.mayContinue()) && !this.#stopping.aborted) {
      return this.#converse(connection, session, [{ type: 'text', text: afterPause(message) }]);
    }
    if (outcome.status === 'rejected') throw outcome.reason;
    // An agent that is killed with no cancellation may see its command die first, and end its turn as if it had finished.
    return this.vendor.forgetsOnCancel && this.#stopping.aborted ? 'cancelled' : outcome.value.stopReason;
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
