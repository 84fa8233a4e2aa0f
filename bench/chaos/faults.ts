// Each fault resolves once it has been injected or, for a freeze, once it is over. Recovery is timed from there.
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import writeFileAtomic from 'write-file-atomic';
import { isAlive, type ProcessIdentity } from '../../src/process/terminate.js';
import { timeUntil } from '../harness.js';
import type { Daemon, World } from './world.js';

type Fault = (world: World, random: () => number) => Promise<void>;
type Targets = (world: World) => (ProcessIdentity | undefined)[];

const DAEMONS: Daemon[] = ['watchdog', 'service', 'temporal'];
const daemons =
  (...roles: Daemon[]): Targets =>
  (world) =>
    roles.map((role) => world.daemon(role));
/** A child of the service, and therefore an agent itself and not one of the agent's children. */
const anAgent: Targets = (world) => [
  world.processes('agents').find(({ parent }) => parent === world.daemon('service')?.pid),
];

/** Waits until all target processes exist, and then sends them the signal. */
async function signalWhenRunning(world: World, targets: Targets, signal: NodeJS.Signals): Promise<ProcessIdentity[]> {
  let found: (ProcessIdentity | undefined)[] = [];
  await timeUntil(() => !(found = targets(world)).includes(undefined));
  return send(
    found.filter((each) => each !== undefined),
    signal,
  );
}

function send(processes: ProcessIdentity[], signal: NodeJS.Signals): ProcessIdentity[] {
  for (const { pid } of processes.filter(isAlive)) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has just ended by itself.
    }
  }
  return processes;
}

const kill =
  (targets: Targets): Fault =>
  async (world) => {
    await signalWhenRunning(world, targets, 'SIGKILL');
  };

const freeze =
  (targets: Targets): Fault =>
  async (world, random) => {
    const frozen = await signalWhenRunning(world, targets, 'SIGSTOP');
    await sleep(500 + random() * 4500);
    send(frozen, 'SIGCONT');
  };

const hang =
  (role: Daemon): Fault =>
  async (world) => {
    await signalWhenRunning(world, daemons(role), 'SIGSTOP');
  };

/** See git.sh. */
const inGit =
  (name: string): Fault =>
  async (world) => {
    writeFileAtomic.sync(world.file('armed'), `${name}\n`);
    await timeUntil(() => !existsSync(world.file('armed')));
  };

export const FAULTS: Record<string, Fault> = {
  'kill the service': kill(daemons('service')),
  'kill Temporal': kill(daemons('temporal')),
  'kill the watchdog': kill(daemons('watchdog')),
  'kill an agent': kill(anAgent),
  'kill all three, then `swarm status`': async (world, random) => {
    await kill(daemons(...DAEMONS))(world, random);
    void world.bench.swarm('status').catch(() => undefined);
  },
  'kill git': inGit('kill'),
  'kill git with the branch locked': inGit('locked'),
  'kill the service just before the branch moves': inGit('before'),
  'kill the service just after the branch moves': inGit('after'),
  'freeze the service': freeze(daemons('service')),
  'freeze Temporal': freeze(daemons('temporal')),
  'freeze the watchdog': freeze(daemons('watchdog')),
  'freeze an agent': freeze(anAgent),
  'freeze git': inGit('freeze'),
  'freeze everything': freeze((world) => world.processes('all')),
  'hang the service': hang('service'),
  'hang Temporal': hang('temporal'),
};
