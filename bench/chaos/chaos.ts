import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { terminateProcesses, type ProcessIdentity } from '../../src/process/terminate.js';
import { Bench, timeUntil } from '../harness.js';
import { FAULTS } from './faults.js';
import { harmDone, type Harm } from './harm.js';
import { copyWithout } from './sabotage.js';
import { TASKS, World } from './world.js';

const ENDS_THE_SERVICE = /^(kill|hang) (the service|Temporal|all)/;

export interface ChaosOptions {
  faults: number;
  /** Fixes the order of the faults and the pauses between them. The moment at which each finds the team is left to chance. */
  seed: number;
  /** The names of the faults to draw from. */
  kinds?: string[];
  without?: string;
  onFault?: (kind: string, recoveryMs: number) => void;
}

export function chaos({
  faults,
  seed,
  kinds = Object.keys(FAULTS),
  without,
  onFault,
}: ChaosOptions): Promise<{ tasks: number; harm: Harm }> {
  let draws = 0;
  const random = () => createHash('sha256').update(`${seed}/${draws++}`).digest().readUInt32BE() / 2 ** 32;

  return Bench.use(async (bench) => {
    const world = new World(bench);
    if (without) bench.package = await copyWithout(without, world.file('swarm'));
    try {
      await world.start();
      for (let struck = 0, deck: string[] = []; struck < faults; struck++) {
        // Drawn like cards, so that every kind has its turn.
        if (deck.length === 0) deck = [...kinds];
        const [kind = ''] = deck.splice(Math.floor(random() * deck.length), 1);
        world.keepBusy();
        await sleep(random() * 1500);
        const before = world.daemon('service');
        await FAULTS[kind]?.(world, random);
        const recoveryMs = await timeRecovery(world, ENDS_THE_SERVICE.test(kind) ? before : undefined);
        onFault?.(kind, recoveryMs);
      }
      for (const index of world.requests().keys()) {
        await timeUntil(() => /done|failed/.test(world.requests()[index]?.status ?? ''));
      }
      return { tasks: world.requests().length * TASKS.length, harm: await harmDone(world) };
    } finally {
      await bench.swarm('down');
      await terminateProcesses(() => world.processes('all'), 0);
    }
  });
}

/** Until an agent starts a turn. One that a `doomed` service has started with its last breath does not count. */
async function timeRecovery(world: World, doomed: ProcessIdentity | undefined): Promise<number> {
  const replacedMs = await timeUntil(() => ![undefined, doomed?.pid].includes(world.daemon('service')?.pid));
  const starts = world.lines('starts').length;
  return replacedMs + (await timeUntil(() => world.lines('starts').length > starts));
}
