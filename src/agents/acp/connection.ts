import { PassThrough, Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { ndJsonStream, RequestError, type Stream } from '@agentclientprotocol/sdk';
import { messageOf } from '../../core/errors.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import type { TurnFailure } from '../../core/turns/failures.js';
import type { ProcessExit } from '../../process/exit.js';
import { Tail } from '../../process/output.js';
import { failureOf, type Spawn, type SpawnSpec } from '../adapter.js';
import { failureFrom } from '../retry-monitor.js';

/** JSON-RPC's code for "authentication required" in ACP. */
const NEEDS_LOGIN = -32000;

/** An agent's process, as the two streams that the protocol runs on. */
export class AgentProcess {
  readonly stream: Stream;
  readonly ended: Promise<ProcessExit>;
  readonly #input = new PassThrough().on('error', () => undefined);
  readonly #errors = new Tail(4000);
  readonly #stop = new AbortController();

  constructor(spawn: Spawn, spec: Pick<SpawnSpec, 'command' | 'env' | 'gentle'>, onError?: (text: string) => void) {
    const output = new PassThrough().on('error', () => undefined);
    this.stream = ndJsonStream(Writable.toWeb(this.#input), Readable.toWeb(output) as ReadableStream<Uint8Array>);
    this.ended = spawn({
      ...spec,
      input: this.#input,
      stop: this.#stop.signal,
      onOutput: (text, name) => {
        if (name === 'stdout') {
          output.write(text);
          return;
        }
        this.#errors.add(text);
        onError?.(text);
      },
    }).finally(() => output.end());
  }

  get errors(): string {
    return this.#errors.toString();
  }

  /** Gives it `graceMs` to end by itself. */
  async stop(graceMs: number): Promise<ProcessExit> {
    await Promise.race([this.ended, sleep(graceMs, undefined, { ref: false })]);
    this.#stop.abort();
    return this.ended;
  }

  closeInput(): void {
    this.#input.end();
  }

  /** An agent's own error says more than its process's ending, and that more than a closed connection. */
  failureFor(agent: AgentSettings, error: unknown, ending: ProcessExit): TurnFailure {
    if (error instanceof RequestError) {
      const status = error.code === NEEDS_LOGIN ? 401 : error.code >= 400 ? error.code : undefined;
      return failureFrom(
        agent,
        { status, message: `${error.message} ${error.data ? JSON.stringify(error.data) : ''}`.trim() },
        this.errors,
      );
    }
    const ofProcess = ending.how === 'aborted' ? null : failureOf(ending, this.errors);
    return ofProcess ?? { kind: 'failed', reason: `did not finish over ACP: ${messageOf(error)}`, output: this.errors };
  }
}
