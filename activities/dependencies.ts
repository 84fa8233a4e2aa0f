import type { Client } from '@temporalio/client';
import type { Settings } from '../src/core/settings/settings.js';
import type { Repository } from '../src/git/repository.js';
import type { WorktreePool } from '../src/git/worktree/pool.js';
import type { RouteHealth } from '../src/models/router.js';
import type { PortBlocks } from '../src/process/ports.js';
import type { Supervisor } from '../src/process/supervisor.js';
import type { RunEnvironments } from '../src/state/run-environments.js';
import type { RunRecords } from '../src/state/run-records.js';
import type { StateFolder } from '../src/state/state-folder.js';
import type { PreemptiveMutex } from './support/preemptive-mutex.js';

export interface Dependencies {
  repository: Repository;
  state: StateFolder;
  /** The name of this machine in the project. */
  host: string;
  records: RunRecords;
  /** On the coordinator, the settings that the run started with. On another host, that host's own settings. */
  settingsOf: (run: string) => Settings;
  environments: RunEnvironments;
  ports: PortBlocks;
  pool: WorktreePool;
  /** One lock for each task's ref. */
  worktreeLocks: PreemptiveMutex;
  supervisor: Supervisor;
  temporal: Client;
  health: RouteHealth;
  /** Where Temporal and the service listen, as HOST:PORT. */
  swarmAddresses: () => string[];
}
