import { EventEmitter } from 'node:events';
import type { StatusOf } from '../core/messages/status-query.js';
import { hasEnded } from '../core/run/state.js';
import type { StatusSource } from '../core/views/live-view.js';

export type StatusUpdate = {
  [Kind in keyof StatusOf]: { kind: Kind; id: string; status: StatusOf[Kind] };
}[keyof StatusOf];

/** The latest status of each workflow. Workflows publish every change, so they are queried only after a restart. */
export class StatusCache
  extends EventEmitter<{ publish: [StatusUpdate]; signal: [to: string, name: string] }>
  implements StatusSource
{
  /** Set while there is a worker to answer queries. */
  source: StatusSource | undefined;
  readonly #latest = new Map<string, unknown>();

  publish(update: StatusUpdate): void {
    const { kind, id, status } = update;
    if (kind === 'run' && hasEnded(status)) {
      for (const known of this.#latest.keys()) {
        if (known === id || known.startsWith(`${id}/`)) this.#latest.delete(known);
      }
    } else this.#latest.set(id, status);
    this.emit('publish', update);
  }

  async status<Kind extends keyof StatusOf>(kind: Kind, id: string): Promise<StatusOf[Kind] | undefined> {
    if (!this.#latest.has(id) && this.source) {
      const answer = await this.source.status(kind, id);
      // A status that was published during the query is newer than the answer.
      if (!this.#latest.has(id)) this.#latest.set(id, answer);
    }
    return this.#latest.get(id) as StatusOf[Kind] | undefined;
  }
}
