import { existsSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { execa, execaSync } from 'execa';
import { createApiClient, type SwarmApi } from '../src/api/index.js';
import type { RunView, ServiceInfo } from '../src/client/index.js';
import { writeAtomically } from '../src/files/text-file.js';
import { ensureTemporal } from '../src/temporal/binary.js';
import { scratchEnvironment } from './environment.js';

export const ROUNDS = 7;
const WAIT_TIMEOUT_MS = 120_000;
export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** A repository of its own, in an environment built from nothing. */
export class Bench {
  readonly repository: string;
  /** The folder of the Swarm that is measured. */
  package = CHECKOUT;

  private constructor(
    readonly folder: string,
    readonly env: Record<string, string>,
  ) {
    this.repository = join(folder, 'shop');
  }

  static async use<T>(measure: (bench: Bench) => Promise<T>): Promise<T> {
    const folder = await mkdtemp(join(tmpdir(), 'swarm-bench-'));
    const bench = new Bench(folder, {
      ...scratchEnvironment(folder),
      SWARM_TEMPORAL_BIN: await ensureTemporal(console.error),
    });
    try {
      return await measure(bench);
    } finally {
      if (existsSync(bench.repository)) await bench.swarm('down');
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** `agent` is a line for the shell. Returns the path of a plan with `tasks`. */
  async prepare(
    agent: string,
    tasks: object[],
    { slots = 1, ...settings }: Record<string, unknown> = {},
  ): Promise<string> {
    const plan = join(this.folder, 'plan.json');
    await writeAtomically(
      join(this.repository, '.doc/swarm.yaml'),
      JSON.stringify({ agents: [{ id: 'scripted', adapter: 'command', command: agent, slots }], ...settings }),
    );
    await writeFile(plan, JSON.stringify({ tasks }));
    const identity = 'git config user.name bench; git config user.email bench@localhost';
    await this.run(
      'sh',
      '-ec',
      `git init -qb main; ${identity}; echo bench > README.md; git add README.md; git commit -qm Start`,
    );
    return plan;
  }

  async commit(files: Record<string, string>): Promise<void> {
    for (const [name, text] of Object.entries(files)) await writeAtomically(join(this.repository, name), text);
    await this.run('git', 'add', '--', ...Object.keys(files));
    await this.run('git', 'commit', '--message', 'Add files');
  }

  /** Resolves to how long the run took, from its submission to its report. */
  async timeRun(...args: string[]): Promise<number> {
    const { submitted_at, ended_at } = JSON.parse((await this.swarm(...args)).stdout) as RunView;
    return Date.parse(ended_at ?? '') - Date.parse(submitted_at);
  }

  /** Starts the service, and returns the typed client of its API. */
  async up(): Promise<ServiceInfo & { api: SwarmApi }> {
    const service = JSON.parse((await this.swarm('up')).stdout) as ServiceInfo;
    return { ...service, api: createApiClient(service) };
  }

  run(program: string, ...args: string[]): Promise<{ stdout: string; durationMs: number }> {
    return execa(program, args, { cwd: this.repository, env: this.env, extendEnv: false });
  }

  swarm(...args: string[]): Promise<{ stdout: string; durationMs: number }> {
    return this.run(process.execPath, join(this.package, 'dist/bin/swarm.js'), '--yes', '--json', ...args);
  }
}

export const WRITES_ITS_FILE = 'echo $SWARM_RUN > $SWARM_TASK.txt';

/** Each task leases its own file. */
export function tasksOf(amount: number): object[] {
  return Array.from({ length: amount }, (_, index) => ({
    id: `t${index}`,
    prompt: 'Write the file',
    files: [`t${index}.txt`],
  }));
}

export async function inRounds(rounds: number, measure: (round: number) => Promise<number>): Promise<number[]> {
  const samples = [];
  for (let round = 1; round <= rounds; round++) samples.push(await measure(round));
  return samples;
}

export function chromiumPath(): string {
  return execaSync(process.execPath, [join(CHECKOUT, 'scripts/chromium.js')], { stderr: 'inherit' }).stdout;
}

export function printRow(label: string, samples: number[], unit = 'ms'): void {
  const sorted = samples.map(Math.round).sort((a, b) => a - b);
  const range = sorted.length > 1 ? `${sorted[0] ?? 0}–${sorted.at(-1) ?? 0}` : 'one round';
  console.log(`  ${label.padEnd(52)} ${String(sorted[Math.floor(sorted.length / 2)]).padStart(6)} ${unit} (${range})`);
}

export class WaitTimeout extends Error {}

export async function timeUntil(holds: () => boolean, timeoutMs = WAIT_TIMEOUT_MS): Promise<number> {
  const began = performance.now();
  while (!holds()) {
    if (performance.now() - began > timeoutMs) throw new WaitTimeout(`gave up waiting for ${holds.toString()}`);
    await sleep(10);
  }
  return performance.now() - began;
}
