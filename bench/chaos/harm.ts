import { messageOf } from '../../src/core/errors.js';
import { TASKS, type World } from './world.js';

/** All of these must be 0. */
export interface Harm {
  /** Work stopped, and did not start again. */
  stalls: number;
  'tasks lost': number;
  'landed twice': number;
  'overlapping leases': number;
  'red branch tips': number;
  'processes left': number;
  'git fsck errors': number;
}

/** Reads the harm from git and the process table, and not from Swarm's own status. It stops the service. */
export async function harmDone(world: World, hasStalled: boolean): Promise<Harm> {
  const git = async (...args: string[]) => (await world.bench.run('git', ...args)).stdout.split('\n').filter(Boolean);
  const leftByAgents = world.processes('agents').length;
  await world.bench.swarm('down');

  const expected = world.requests().flatMap(({ run = 'never started' }) => TASKS.map((task) => `${run} ${task}`));
  const trailers = ['Run', 'Task'].map((key) => `%(trailers:key=Swarm-${key},valueonly,separator=%x2C)`).join(' ');
  const commits = await git('log', `--format=${trailers}`, 'main..swarm/main');
  // `git grep` fails if it finds nothing, as after a stall before the first landing.
  const lines = commits.length > 0 ? await git('grep', '-h', '', 'swarm/main', '--', '*.txt') : [];
  const fsck = await git('fsck', '--full', '--no-dangling').catch((error: unknown) => [messageOf(error)]);

  return {
    stalls: Number(hasStalled),
    'tasks lost': expected.filter((task) => !commits.includes(task) || !lines.includes(task)).length,
    'landed twice': commits.length - new Set(commits.filter((task) => expected.includes(task))).size,
    'overlapping leases': world.lines('overlaps').length,
    'red branch tips': (await git('log', '--format=%H', '--diff-filter=A', 'main..swarm/main', '--', 'b.broken'))
      .length,
    'processes left': leftByAgents + world.processes('all').length,
    'git fsck errors': fsck.length,
  };
}
