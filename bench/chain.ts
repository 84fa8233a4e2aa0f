// Measures Swarm's cost per task, compared with a bare git script that does the same work with no durability.
import * as z from 'zod';
import { withFloor } from './floor/measure.js';
import { printRow, ROUNDS, type Bench } from './harness.js';

const TASKS = 10;
const AGENT = 'mkdir -p out && echo "$SWARM_TASK" > "out/$SWARM_TASK.txt"';

const BARE_SCRIPT = `
  git checkout -qb "$1" main
  for i in $(seq ${TASKS}); do
    export SWARM_TASK="$1-$i"
    git worktree add -qb "$SWARM_TASK" ../tree "$1"
    (cd ../tree && sh -c '${AGENT}' && git add -A && git commit -qm "$SWARM_TASK")
    git merge -q "$SWARM_TASK" && git worktree remove ../tree
  done
  git checkout -q main`;

const serviceSchema = z.object({ temporal_address: z.string() });
const runSchema = z.object({ submitted_at: z.string(), ended_at: z.string() });

export async function benchChain(bench: Bench): Promise<void> {
  const tasks = Array.from({ length: TASKS }, (_, index) => ({
    id: `t${index}`,
    prompt: 'Write the file',
    files: [`out/t${index}.txt`],
    after: index > 0 ? [`t${index - 1}`] : [],
  }));
  const plan = await bench.prepare(AGENT, tasks);

  async function chain(branch: string): Promise<{ runMs: number; commandMs: number }> {
    const { stdout, durationMs } = await bench.swarm('submit', '--plan', plan, '--branch', branch);
    const commits = (await bench.run('git', 'rev-list', '--count', `main..${branch}`)).stdout;
    if (Number(commits) !== TASKS) throw new Error(`${commits} of ${TASKS} tasks landed`);
    const { submitted_at, ended_at } = runSchema.parse(JSON.parse(stdout));
    return { runMs: Date.parse(ended_at) - Date.parse(submitted_at), commandMs: durationMs };
  }

  const samples = { bare: [] as number[], floor: [] as number[], swarm: [] as number[], command: [] as number[] };
  const cold = await chain('cold');
  const service = serviceSchema.parse(JSON.parse((await bench.swarm('up')).stdout));
  await withFloor(service.temporal_address, async (timeFloor) => {
    for (let round = 1; round <= ROUNDS; round++) {
      samples.bare.push((await bench.run('sh', '-ec', BARE_SCRIPT, 'sh', `bare${round}`)).durationMs);
      samples.floor.push(await timeFloor(TASKS));
      const { runMs, commandMs } = await chain(`swarm${round}`);
      samples.swarm.push(runMs);
      samples.command.push(commandMs);
    }
  });

  const row = (label: string, totalsMs: number[]) =>
    printRow(
      label,
      totalsMs.map((total) => total / TASKS),
    );
  console.log(`A chain of ${TASKS} empty tasks, per task:`);
  row('bare git script', samples.bare);
  row('Temporal alone, with no git and no agent', samples.floor);
  row('Swarm, from submission to report', samples.swarm);
  row('Swarm, the whole command', samples.command);
  row('Swarm, the whole command, starting the service', [cold.commandMs]);
}
