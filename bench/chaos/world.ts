// A team that works on one request after another, and ways to observe it from outside.
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import which from 'which';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { parseJson } from '../../src/core/json.js';
import { writeAtomically } from '../../src/files/text-file.js';
import { processTable, type ProcessInfo } from '../../src/process/table.js';
import { isAlive, processIdentitySchema, type ProcessIdentity } from '../../src/process/terminate.js';
import { CHECKOUT, type Bench } from '../harness.js';

export type Daemon = 'service' | 'temporal' | 'watchdog';
export const TASKS = ['a1', 'a2', 'b1', 'c1'];

const entriesSchema = z.object({
  task_requests: z.array(z.looseObject({ status: z.string().optional(), run: z.string().optional() })),
});

export class World {
  readonly #ids: string[] = [];

  constructor(
    readonly bench: Bench,
    readonly leases: string,
  ) {}

  async start(): Promise<void> {
    const { bench, leases } = this;
    const git = join(bench.env.PATH ?? '', 'git');
    Object.assign(bench.env, { CHAOS: bench.folder, SWARM_HOME: this.file('state'), REAL_GIT: which.sync('git') });
    rmSync(git);
    copyFileSync(join(CHECKOUT, 'bench/chaos/git.sh'), git);
    chmodSync(git, 0o755);

    const env = { CHAOS_AGENT: bench.folder, LEASES: leases, SETSID: which.sync('setsid', { nothrow: true }) ?? '' };
    const agents = ['one', 'two'].map((id) => ({
      id,
      adapter: 'command',
      command: ['sh', join(CHECKOUT, 'bench/chaos/agent.sh')],
      env,
    }));
    // An agent that is killed has used an attempt, and is absent from its meeting.
    await bench.prepare('', [], { agents, leases, checks: ['test ! -e b.broken'], limits: { runs: 1, attempts: 20 } });
    await bench.commit({ 'a.txt': 'a\n', 'b.txt': 'b\n', 'c.txt': 'c\n', 'a.count': '0\n', names: 'names\n' });
    await writeAtomically(join(bench.repository, '.doc/workflow/consensus_rules.yaml'), 'quorum: 1');
    await bench.swarm('up');
  }

  /** Adds requests through humans.json, because a command could start the service and so hide a failed recovery. */
  keepBusy(): void {
    while (this.requests().filter(({ status }) => status !== 'done' && status !== 'failed').length < 3) {
      this.#ids.push(`request-${this.#ids.length + 1}`);
      const task_requests = this.#ids.map((id, index) => ({
        ...{ id, content: id },
        // Declared files are leased exclusively in both modes.
        target_files: index % 3 === 2 ? ['a.*'] : [],
        ...this.requests()[index],
      }));
      writeFileAtomic.sync(join(this.bench.repository, '.doc/humans.json'), JSON.stringify({ task_requests }));
    }
  }

  requests(): z.infer<typeof entriesSchema>['task_requests'] {
    return (
      parseJson(entriesSchema, readFileSync(join(this.bench.repository, '.doc/humans.json'), 'utf8'))?.task_requests ??
      []
    );
  }

  /** Undefined if it is not running. */
  daemon(role: Daemon): ProcessIdentity | undefined {
    const [text = ''] = this.lines(join(this.stateFolder(), `${role}.pid`));
    return [parseJson(processIdentitySchema, text)].find((identity) => identity && isAlive(identity));
  }

  /** The processes that agents have started, or all. They are recognised by this world's folder in their environment. */
  processes(of: 'agents' | 'all'): ProcessInfo[] {
    const having = (name: string) =>
      processTable.withTag(processTable.all(), { text: `${name}=${this.bench.folder}`, digits: 'none' });
    const agents = having('CHAOS_AGENT');
    return of === 'agents' ? agents : [...agents, ...having('CHAOS')];
  }

  /** Relative to the world's folder. */
  stateFolder(): string {
    const [project = ''] = readdirSync(this.file('state/projects'));
    return join('state/projects', project);
  }

  file(name: string): string {
    return join(this.bench.folder, name);
  }

  lines(name: string): string[] {
    return existsSync(this.file(name)) ? readFileSync(this.file(name), 'utf8').split('\n').filter(Boolean) : [];
  }
}
