import { readDefinitions, type Definitions } from '../config/settings-files.js';
import { UserError } from '../core/errors.js';
import { workflowId } from '../core/ids.js';
import type { StatusOf } from '../core/messages/status-query.js';
import { Repository } from '../git/repository.js';
import { withKeepAlive } from '../service-control/keep-alive.js';
import { connectRelay } from '../service-control/relay.js';
import { isServiceAlive, readyService, type ServiceRecord } from '../service-control/service-record.js';
import { ensureService } from '../service-control/start-stop.js';
import { RunRecords } from '../state/run-records.js';
import { StateFolder } from '../state/state-folder.js';
import type { WorkflowGateway } from '../temporal/gateway.js';
import { UsersPaths } from './submit/users-paths.js';

export interface ClientOptions {
  /** Any folder of the repository. Paths in a request are relative to it. The default is the working directory. */
  directory?: string;
  /**
   * Called to confirm commands from `.doc/` before they first run, and before work is deleted. Without this callback,
   * the answer is no.
   */
  confirm?: (question: string, details: string[]) => boolean | Promise<boolean>;
  /** Receives notices for the user, for example that agents will not see uncommitted changes. */
  onNotice?: (message: string) => void;
}

export interface Service {
  record: ServiceRecord;
  workflows: WorkflowGateway;
}

interface Connection extends Service {
  workflows: ReturnType<typeof connectRelay>;
}

/** One repository, its state folder and the connection to its service. All parts of the client share this object. */
export class Project {
  readonly state: StateFolder;
  readonly records: RunRecords;
  readonly paths: UsersPaths;
  #connecting: Promise<Connection> | undefined;

  private constructor(
    readonly repository: Repository,
    private readonly options: ClientOptions,
    private readonly ownService?: Service,
  ) {
    this.state = new StateFolder(repository.root);
    this.records = new RunRecords(this.state);
    this.paths = new UsersPaths(repository.root, ownService ? repository.root : (options.directory ?? '.'));
  }

  static async open(options: ClientOptions): Promise<Project> {
    return new Project(await Repository.containing(options.directory ?? '.'), options);
  }

  /** Creates the project for the service's own use, where no user can confirm or correct anything. */
  static ofService(repository: Repository, service: Service): Project {
    return new Project(repository, {}, service);
  }

  /** Throws if a settings file is invalid, except inside the service, which uses the file's last valid version. */
  async definitions(): Promise<Definitions> {
    const { definitions, problems } = await readDefinitions(this.state);
    if (definitions && (problems.length === 0 || this.ownService)) return definitions;
    throw new UserError(problems.join('\n'));
  }

  readonly notice = (message: string): void => this.options.onNotice?.(message);

  get showsNotices(): boolean {
    return this.options.onNotice !== undefined;
  }

  async confirm(question: string, details: string[]): Promise<boolean> {
    return (await this.options.confirm?.(question, details)) ?? false;
  }

  async workflows(): Promise<WorkflowGateway> {
    return this.ownService?.workflows ?? (await this.#connection()).workflows;
  }

  async service(): Promise<ServiceRecord> {
    return this.ownService?.record ?? (await this.#connection()).record;
  }

  /** The status of the `project` workflow: queues, meetings and hosts. Undefined until that workflow has started. */
  async workflowStatus(): Promise<StatusOf['project'] | undefined> {
    return (await this.workflows()).status('project', workflowId.project(this.state.project));
  }

  /** Keeps the service from stopping for being idle until `action` is done. */
  keepingServiceAlive<T>(action: (workflows: WorkflowGateway) => Promise<T>): Promise<T> {
    return withKeepAlive(this.state, async () => {
      if (!this.ownService && !readyService(this.state)) await this.close();
      return action(await this.workflows());
    });
  }

  async close(): Promise<void> {
    const connecting = this.#connecting;
    this.#connecting = undefined;
    (await connecting?.catch(() => undefined))?.workflows.close();
  }

  /** Starts the service if it is not running, and reconnects if the service process has been replaced. */
  #connection(): Promise<Connection> {
    const earlier = this.#connecting?.catch(() => undefined);
    return (this.#connecting = Promise.resolve(earlier).then(async (connected) => {
      if (connected && isServiceAlive(this.state, connected.record)) return connected;
      connected?.workflows.close();
      const record = await ensureService(this.state, this.repository.root, this.notice);
      return { record, workflows: connectRelay(record.relay) };
    }));
  }
}
