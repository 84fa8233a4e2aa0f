import { resolve } from 'node:path';
import type { Stores } from '../delivery/branch-pair.js';
import { refreshDeliveries } from '../delivery/refresh.js';
import { fileStamp } from '../files/text-file.js';

/** Keeps each run's delivery up to date for the web app and the status files, which no command of the user refreshes. */
export class DeliveryWatcher {
  #reflog: string | undefined;
  #stamp: string | undefined;

  constructor(private readonly stores: Stores) {}

  /** Every commit, merge or reset in the checkout adds to HEAD's reflog, so an idle poll costs one `stat`. */
  async poll(): Promise<void> {
    const { repository, records } = this.stores;
    this.#reflog ??= resolve(repository.root, await repository.git(['rev-parse', '--git-path', 'logs/HEAD']));
    const stamp = fileStamp(this.#reflog);
    if (stamp === this.#stamp) return;
    this.#stamp = stamp;
    await refreshDeliveries(this.stores, records.all());
  }
}
