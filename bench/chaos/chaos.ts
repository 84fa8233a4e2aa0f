import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { terminateProcesses, type ProcessIdentity } from '../../src/process/terminate.js';
import { Bench, timeUntil, WaitTimeout } from '../harness.js';
import { exportHistories, keepEvidence } from './evidence.js';
import { FAULTS } from './faults.js';
import { harmDone, type Harm } from './harm.js';
import { copyWithout } from './sabotage.js';
import { TASKS, World } from './world.js';

const ENDS_THE_SERVICE = /^(kill|hang) (the service|Temporal|all)/;

export interface ChaosOptions {
  faults: number;
  /** Fixes the order of the faults and the pauses between them. It does not fix what the team is doing at each fault. */
  seed: number;
  /** The setting `leases`. The default is exclusive. */
  leases?: string;
  /** The names of the faults to draw from. */
  kinds?: string[];
  /** The name of a safeguard to remove. */
  without?: string;
  /** How long work may stop before that counts as a stall. The default is 2 minutes. */
  stallAfterMs?: number;
  onFault?: (kind: string, recoveryMs: number) => void;
}

export interface ChaosResult {
  tasks: number;
  harm: Harm;
  /** A lost grant that is sent again does no harm, but its cause is worth finding. */
  grantsSentAgain: number;
  /** The folder with the repository, the state folder and the histories. Null if there was no harm. */
  evidence: string | null;
}

export function chaos(options: ChaosOptions): Promise<ChaosResult> {
  return Bench.use(async (bench) => {
    const world = new World(bench, options.leases ?? 'exclusive');
    if (options.without) bench.package = await copyWithout(options.without, world.file('swarm'));
    try {
      await world.start();
      const hasStalled = await injectFaults(world, options).then(
        () => false,
        (error: unknown) => {
          if (error instanceof WaitTimeout) return true;
          throw error;
        },
      );
      await exportHistories(world);
      const harm = await harmDone(world, hasStalled);
      const log = world.lines(join(world.stateFolder(), 'service.log'));
      return {
        tasks: world.requests().length * TASKS.length,
        harm,
        grantsSentAgain: log.filter((line) => line.includes('Sending a grant again')).length,
        evidence: Object.values(harm).some((amount) => amount !== 0) ? await keepEvidence(world) : null,
      };
    } finally {
      await bench.swarm('down');
      await terminateProcesses(() => world.processes('all'), 0);
    }
  });
}

/** Resolves when all requests have ended. Throws `WaitTimeout` if the work stalls. */
async function injectFaults(world: World, options: ChaosOptions): Promise<void> {
  const { faults, seed, kinds = Object.keys(FAULTS), stallAfterMs, onFault } = options;
  let draws = 0;
  const random = () => createHash('sha256').update(`${seed}/${draws++}`).digest().readUInt32BE() / 2 ** 32;

  for (let injected = 0, remaining: string[] = []; injected < faults; injected++) {
    // The kinds are drawn without replacement, so that every kind is used.
    if (remaining.length === 0) remaining = [...kinds];
    const [kind = ''] = remaining.splice(Math.floor(random() * remaining.length), 1);
    world.keepBusy();
    await sleep(random() * 1500);
    const before = world.daemon('service');
    await FAULTS[kind]?.(world, random);
    const recoveryMs = await timeRecovery(world, ENDS_THE_SERVICE.test(kind) ? before : undefined, stallAfterMs);
    onFault?.(kind, recoveryMs);
  }
  for (const index of world.requests().keys()) {
    await timeUntil(() => /done|failed/.test(world.requests()[index]?.status ?? ''), stallAfterMs);
  }
}

/** The time until an agent starts a turn. A turn that the `dying` service starts before it exits does not count. */
async function timeRecovery(world: World, dying: ProcessIdentity | undefined, timeoutMs?: number): Promise<number> {
  const replacedMs = await timeUntil(() => ![undefined, dying?.pid].includes(world.daemon('service')?.pid), timeoutMs);
  const starts = world.lines('starts').length;
  return replacedMs + (await timeUntil(() => world.lines('starts').length > starts, timeoutMs));
}
