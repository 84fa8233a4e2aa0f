import { basename } from 'node:path';
import { createApiClient, type LiveConnection, type SwarmApi, type ValueOf } from '../api/index.js';
import { findService, type ApiAddress } from '../client/find-service.js';
import { UserError } from '../core/errors.js';

const POLL_INTERVAL_MS = 1500;

/** One repository of the workspace. Connects whenever the repository's service is running, whoever started it. */
export class Project {
  readonly name: string;
  runs: ValueOf['runs'] = [];
  leases: ValueOf['team']['leases']['held'] = [];
  service: (ApiAddress & { api: SwarmApi; live: LiveConnection }) | null = null;
  readonly #timer = setInterval(() => this.connect(), POLL_INTERVAL_MS);

  constructor(
    readonly root: string,
    private readonly onChange: () => void,
  ) {
    this.name = basename(root);
  }

  get api(): SwarmApi {
    if (!this.service) throw new UserError(`Swarm's service is not running for ${this.name}.`);
    return this.service.api;
  }

  connect(): void {
    const address = this.service ? null : this.#find();
    if (!address) return;
    const api = createApiClient(address);
    // An editor stays open for days, and must not keep an idle service alive for that long.
    const live = api.live({ passive: true, onState: (state) => state === 'connected' || this.#disconnect() });
    this.service = { ...address, api, live };
    live.watch('runs', {}, { onValue: (runs) => this.#update({ runs }) });
    live.watch('team', {}, { onValue: ({ leases }) => this.#update({ leases: leases.held }) });
  }

  dispose(): void {
    clearInterval(this.#timer);
    this.#disconnect();
  }

  #find(): ApiAddress | null {
    try {
      return findService(this.root);
    } catch {
      // Starting the service reports what is wrong with its state folder.
      return null;
    }
  }

  /** The next service may have another address. */
  #disconnect(): void {
    const { service } = this;
    this.#update({ service: null, runs: [], leases: [] });
    service?.live.close();
  }

  #update(change: Partial<Pick<Project, 'service' | 'runs' | 'leases'>>): void {
    Object.assign(this, change);
    this.onChange();
  }
}
