// What the service does beside its workers: it polls humans.json, keeps .doc/ up to date, and runs hooks.
import type { Socket } from 'node:net';
import { Project, type Service } from '../src/client/project.js';
import { workflowId } from '../src/core/ids.js';
import { hasEnded } from '../src/core/run/state.js';
import { isSilent } from '../src/core/scheduling/hosts.js';
import type { Repository } from '../src/git/repository.js';
import type { Supervisor } from '../src/process/supervisor.js';
import type { ApiServer } from '../src/server/server.js';
import { DeliveryWatcher } from '../src/service/delivery-watcher.js';
import { runDueHooks } from '../src/service/hooks.js';
import { InboxPoller } from '../src/service/inbox-poller.js';
import { cancelOrphanedRuns } from '../src/service/orphaned-runs.js';
import { PeriodicTask } from '../src/service/periodic-task.js';
import { rotateLogs } from '../src/service/rotate-logs.js';
import { ensureWatchdog } from '../src/service/start-watchdog.js';
import type { StatusCache } from '../src/status/status-cache.js';
import { StatusWriter } from '../src/status/status-writer.js';
import { serviceLog } from './logger.js';

const INTERVAL_MS = {
  inbox: 100,
  records: 400,
  hooks: 200,
  watchdog: 500,
  deliveries: 2000,
  runs: 10_000,
  logs: 60_000,
};
const GRACE_MS = 3000;
/** Together with the time that the workers get to stop, this is less than `swarm down` waits. */
const HOOK_GRACE_MS = 15_000;

export class BackgroundTasks {
  readonly #project: Project;
  readonly #statusWriter: StatusWriter;
  readonly #inbox: InboxPoller;
  #needingWorkers: PeriodicTask[] = [];
  #hooks: PeriodicTask | undefined;
  #api: ApiServer | undefined;

  constructor(
    repository: Repository,
    private readonly service: Service,
    private readonly supervisor: Supervisor,
    private readonly statusCache: StatusCache,
  ) {
    this.#project = Project.ofService(repository, service);
    this.#statusWriter = new StatusWriter(this.#project.state, this.statusCache);
    this.#inbox = new InboxPoller(this.#project, this.statusCache, (event) => this.#statusWriter.addEvent(event));
  }

  start(): void {
    this.statusCache.source = this.service.workflows;
    const deliveries = new DeliveryWatcher(this.#project);
    this.#needingWorkers = [
      new PeriodicTask(INTERVAL_MS.inbox, () => this.#inbox.poll(), logError),
      new PeriodicTask(INTERVAL_MS.records, () => this.#statusWriter.poll(), logError),
      new PeriodicTask(INTERVAL_MS.watchdog, () => ensureWatchdog(this.#project.state), logError),
      new PeriodicTask(INTERVAL_MS.deliveries, () => deliveries.poll(), logError),
      new PeriodicTask(INTERVAL_MS.runs, () => cancelOrphanedRuns(this.#project, this.#statusWriter.runs), logError),
      new PeriodicTask(INTERVAL_MS.logs, () => rotateLogs(this.#project.state), logError),
    ];
    this.#hooks = new PeriodicTask(
      INTERVAL_MS.hooks,
      () => runDueHooks(this.#project.state, this.supervisor, this.#statusWriter),
      logError,
    );
  }

  async loadApi(): Promise<(socket: Socket) => void> {
    const { createApi } = await import('./api.js');
    this.#api = await createApi(this.#project, this.statusCache, this.#statusWriter.journal);
    return this.#api.accept;
  }

  /** The service is needed while a run is live, a page is open, or another host is waiting for work. */
  async isNeeded(): Promise<boolean> {
    if (this.#api?.isWatched()) return true;
    const { state, records } = this.#project;
    const { workflows } = this.service;
    const { hosts = [] } = (await this.statusCache.status('project', workflowId.project(state.project))) ?? {};
    const unfinished = records.all().filter((run) => !hasEnded(run));
    const running = await Promise.all(
      unfinished.map(({ context }) => workflows.isRunning(workflowId.run(state.project, context.run))),
    );
    return running.includes(true) || hosts.some(({ id }) => !isSilent(hosts, id, Date.now()));
  }

  /** Call this before the workers stop. */
  async stopPolling(serverGone: Promise<unknown>): Promise<void> {
    this.statusCache.source = undefined;
    await Promise.race([Promise.all(this.#needingWorkers.map((task) => task.stop(GRACE_MS))), serverGone]);
  }

  /** Call this after the workers have stopped, so that the records show the final state. */
  async finish(): Promise<void> {
    await Promise.all([
      this.#statusWriter.write('stopped').catch(logError),
      this.#inbox.writeStatuses().catch(logError),
    ]);
    await this.#hooks?.finish(HOOK_GRACE_MS);
  }
}

function logError(error: unknown): void {
  serviceLog.error({ error }, 'A periodic task of the service failed');
}
