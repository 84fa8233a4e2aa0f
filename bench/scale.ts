// Measures how Swarm's cost grows with the size of the plan and of the repository.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { peakMegabytes } from './footprint.js';
import { Bench, inRounds, printRow, ROUNDS, tasksOf, WRITES_ITS_FILE } from './harness.js';

const FILES = { folders: 500, inEach: 100 };

/** The git steps of a task in an existing worktree, without Swarm's safeguards. */
const BARE_TASK = `
  cd ../tree
  git checkout -qf --detach bare && git clean -ffdq
  echo "$1" > t0.txt
  git add -A && git commit -qm "$1"
  git update-ref refs/heads/bare HEAD`;

export async function benchManyTasks(): Promise<void> {
  console.log('Empty tasks, 8 in parallel, from a cold start:');
  for (const amount of [100, 1000]) {
    await Bench.use(async (bench) => {
      const running = bench.swarm(
        'submit',
        '--plan',
        await bench.prepare(WRITES_ITS_FILE, tasksOf(amount), { slots: 8 }),
      );
      printRow(`${amount} tasks`, [await peakMegabytes(bench, running)], 'MB');
      printRow(`${amount} tasks`, [(await running).durationMs]);
    });
  }
}

export async function benchManyFiles(bench: Bench): Promise<void> {
  const plan = await bench.prepare(WRITES_ITS_FILE, tasksOf(1));
  for (let folder = 0; folder < FILES.folders; folder++) {
    const path = join(bench.repository, 'src', String(folder));
    mkdirSync(path, { recursive: true });
    for (let file = 0; file < FILES.inEach; file++) writeFileSync(join(path, `${file}.txt`), `${folder} ${file}\n`);
  }
  await bench.run(
    'sh',
    '-ec',
    'git config gc.auto 0; git add src; git commit -qm Files; git repack -adq; git branch bare; git worktree add -q --detach ../tree',
  );
  const { api } = await bench.up();
  const bare = async (name: string) => (await bench.run('sh', '-ec', BARE_TASK, 'sh', name)).durationMs;
  await Promise.all([bare('first'), bench.swarm('submit', '--plan', plan)]);

  const samples = { bare: [] as number[], task: [] as number[] };
  const runs = await inRounds(ROUNDS, async (round) => {
    samples.bare.push(await bare(`round ${round}`));
    const runMs = await bench.timeRun('submit', '--plan', plan);
    const { spans } = await api.timeline({ run: 'last' });
    samples.task.push(Date.parse(spans.at(-1)?.to ?? '') - Date.parse(spans[0]?.from ?? ''));
    return runMs;
  });
  console.log(`One task in a repository of ${FILES.folders * FILES.inEach} files, its worktree reused:`);
  printRow('bare git', samples.bare);
  printRow('Swarm, from the lease request until the task has landed', samples.task);
  printRow('Swarm, its whole run', runs);
}
