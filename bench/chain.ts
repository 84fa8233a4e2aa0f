// What Swarm costs per task, beside a bare git script that does the same work with no durability.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import * as z from 'zod';
import { ensureTemporal } from '../src/runtime/temporal-binary.js';
import { writeWhole } from '../src/store/text-file.js';
import { scratchEnvironment } from './environment.js';
import { withFloor } from './floor/measure.js';

const TASKS = 10;
const ROUNDS = 7;
const CLI = fileURLToPath(new URL('../src/cli/main.js', import.meta.url));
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

const folder = await mkdtemp(join(tmpdir(), 'swarm-bench-'));
const repository = join(folder, 'repository');
const env = { ...scratchEnvironment(folder), SWARM_TEMPORAL_BIN: await ensureTemporal(console.error) };
const run = execa({ cwd: repository, env, extendEnv: false });
const swarm = (...args: string[]) => run(process.execPath, [CLI, '--yes', '--json', ...args]);

try {
  await prepare();
  const samples = { bare: [] as number[], floor: [] as number[], swarm: [] as number[], command: [] as number[] };
  const cold = await chain('cold');
  const service = serviceSchema.parse(JSON.parse((await swarm('up')).stdout));
  await withFloor(service.temporal_address, async (timeFloor) => {
    for (let round = 1; round <= ROUNDS; round++) {
      samples.bare.push((await run('sh', ['-ec', BARE_SCRIPT, 'sh', `bare${round}`])).durationMs);
      samples.floor.push(await timeFloor(TASKS));
      const { runMs, commandMs } = await chain(`swarm${round}`);
      samples.swarm.push(runMs);
      samples.command.push(commandMs);
    }
  });
  console.log(`A chain of ${TASKS} empty tasks; median and range of ${ROUNDS} rounds.`);
  console.log(`${cpus().length} × ${cpus()[0]?.model ?? 'unknown CPU'}, Node ${process.versions.node}\n`);
  printRow('bare git script', samples.bare);
  printRow('Temporal alone, with no git and no agent', samples.floor);
  printRow('Swarm, from submission to report', samples.swarm);
  printRow('Swarm, the whole command', samples.command);
  printRow('Swarm, the whole command, starting the service', [cold.commandMs]);
} finally {
  await swarm('down');
  await rm(folder, { recursive: true, force: true });
}

async function prepare(): Promise<void> {
  const agents = [{ id: 'scripted', adapter: 'command', command: AGENT }];
  const tasks = Array.from({ length: TASKS }, (_, index) => ({
    id: `t${index}`,
    prompt: 'Write the file',
    files: [`out/t${index}.txt`],
    after: index > 0 ? [`t${index - 1}`] : [],
  }));
  await writeWhole(join(repository, '.doc/swarm.yaml'), JSON.stringify({ agents }));
  await writeFile(join(folder, 'plan.json'), JSON.stringify({ tasks }));
  const identity = 'git config user.name bench; git config user.email bench@localhost';
  await run('sh', [
    '-ec',
    `git init -qb main; ${identity}; echo bench > README.md; git add README.md; git commit -qm Start`,
  ]);
}

async function chain(branch: string): Promise<{ runMs: number; commandMs: number }> {
  const { stdout, durationMs } = await swarm('submit', '--plan', join(folder, 'plan.json'), '--branch', branch);
  const commits = (await run('git', ['rev-list', '--count', `main..${branch}`])).stdout;
  if (Number(commits) !== TASKS) throw new Error(`${commits} of ${TASKS} tasks landed`);
  const { submitted_at, ended_at } = runSchema.parse(JSON.parse(stdout));
  return { runMs: Date.parse(ended_at) - Date.parse(submitted_at), commandMs: durationMs };
}

function printRow(label: string, totalsMs: number[]): void {
  const perTask = totalsMs.map((total) => Math.round(total / TASKS)).sort((a, b) => a - b);
  const range = perTask.length > 1 ? ` (${perTask[0] ?? 0}–${perTask.at(-1) ?? 0})` : ' (one round)';
  console.log(`${label.padEnd(48)} ${String(perTask[Math.floor(perTask.length / 2)]).padStart(4)} ms per task${range}`);
}
