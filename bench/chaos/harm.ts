import { messageOf } from '../../src/core/errors.js';
import { TASKS, type World } from './world.js';

/** All of these must be 0. */
export interface Harm {
  /** Work stopped, and did not start again. */
  stalls: number;
  'tasks lost': number;
  /** A raised counter, or a name in a shared line, is not on the branch exactly once. */
  'updates lost': number;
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
  const [[count = '0'] = [], [names = ''] = []] = await Promise.all(
    ['a.count', 'names'].map((file) => (commits.length > 0 ? git('show', `swarm/main:${file}`) : Promise.resolve([]))),
  );
  const isNamedOnce = (task: string) =>
    names.split(', ').filter((name) => name === task.replace(' ', '/')).length === 1;
  const namesLost = world.leases === 'optimistic' ? commits.filter((task) => !isNamedOnce(task)).length : 0;
  const fsck = await git('fsck', '--full', '--no-dangling').catch((error: unknown) => [messageOf(error)]);

  return {
    stalls: Number(hasStalled),
    'tasks lost': expected.filter((task) => !commits.includes(task) || !lines.includes(task)).length,
    'updates lost': Math.abs(commits.filter((task) => / a\d$/.test(task)).length - Number(count)) + namesLost,
    'landed twice': commits.length - new Set(commits.filter((task) => expected.includes(task))).size,
    'overlapping leases': world.lines('overlaps').length,
    'red branch tips': (await git('log', '--format=%H', '--diff-filter=A', 'main..swarm/main', '--', 'b.broken'))
      .length,
    'processes left': leftByAgents + world.processes('all').length,
    'git fsck errors': fsck.length,
  };
}
