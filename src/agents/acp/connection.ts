import { PassThrough, Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { ndJsonStream, RequestError, type Stream } from '@agentclientprotocol/sdk';
import { messageOf } from '../../core/errors.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import type { TurnFailure } from '../../core/turns/failures.js';
import { isTooDeep } from '../../core/validation/nesting.js';
import type { ProcessExit } from '../../process/exit.js';
import { Tail } from '../../process/output.js';
import { failureOf, type Spawn, type SpawnSpec } from '../adapter.js';
import { commandOf } from '../kinds.js';
import { StartupOutput } from '../refused-arguments.js';
import { failureFrom } from '../retry-monitor.js';

/** JSON-RPC's code for "authentication required" in ACP. */
const NEEDS_LOGIN = -32000;

/** An agent's process, with the input and output streams that carry the protocol. */
export class AgentProcess {
  readonly stream: Stream;
  readonly ended: Promise<ProcessExit>;
  readonly #input = new PassThrough().on('error', () => undefined);
  readonly #stderr = new Tail(4000);
  readonly #startup: StartupOutput;
  readonly #stop = new AbortController();

  /** `args` are added to the agent's command. */
  constructor(
    private readonly agent: AgentSettings,
    spawn: Spawn,
    { args, env, graceful }: { args: string[] } & Pick<SpawnSpec, 'env' | 'graceful'>,
    onError?: (text: string) => void,
  ) {
    this.#startup = new StartupOutput(agent, args);
    const output = new PassThrough().on('error', () => undefined);
    this.stream = ndJsonStream(Writable.toWeb(this.#input), Readable.toWeb(output) as ReadableStream<Uint8Array>);
    this.ended = spawn({
      command: [...commandOf(agent), ...args],
      env,
      graceful,
      input: this.#input,
      stop: this.#stop.signal,
      onOutput: (text, name) => {
        this.#startup.add(text, name);
        if (name === 'stdout') {
          output.write(text);
          return;
        }
        this.#stderr.add(text);
        onError?.(text);
      },
    }).finally(() => output.end());
  }

  get stderr(): string {
    return this.#stderr.toString();
  }

  /** Waits up to `graceMs` for the process to exit, and then kills it. */
  async stop(graceMs: number): Promise<ProcessExit> {
    await Promise.race([this.ended, sleep(graceMs, undefined, { ref: false })]);
    this.#stop.abort();
    return this.ended;
  }

  closeInput(): void {
    this.#input.end();
  }

  /** Reports the most informative cause: the agent's own error, else the process's exit, else the closed connection. */
  failureFor(error: unknown, exit: ProcessExit): TurnFailure {
    if (error instanceof RequestError) {
      const status = error.code === NEEDS_LOGIN ? 401 : error.code >= 400 ? error.code : undefined;
      const details = error.data && !isTooDeep(error.data) ? JSON.stringify(error.data) : '';
      return failureFrom(this.agent, { status, message: `${error.message} ${details}`.trim() }, this.stderr);
    }
    const processFailure =
      exit.how === 'aborted' ? null : (this.#startup.refusal(exit) ?? failureOf(exit, this.stderr));
    return (
      processFailure ?? { kind: 'failed', reason: `did not finish over ACP: ${messageOf(error)}`, output: this.stderr }
    );
  }
}
