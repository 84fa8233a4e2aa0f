import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { withoutGitLocation } from '../../git/command.js';
import { endProcesses, family, identify } from './end.js';
import { ABORTED, watchLimits, type ProcessLimits } from './limits.js';

const DRAIN_MS = 1000;

export interface ProcessSpec {
  command: readonly string[];
  cwd: string;
  /** Undefined takes a variable away. */
  env?: Record<string, string | undefined>;
  input?: string | Readable;
  limits: ProcessLimits;
  signal: AbortSignal;
  onOutput: (text: string, stream: 'stdout' | 'stderr') => void;
}

/** `reason` continues a sentence that starts with the program's name. */
export type Ending =
  { how: 'exited'; exitCode: number; reason: string } | { how: 'killed' | 'aborted' | 'not_started'; reason: string };

/** Runs the agents, set-up and checks of one project, and ends each one's whole process tree with it. */
export class Supervisor {
  readonly #mark: string;
  readonly #since = identify(process.pid)?.started;

  constructor(project: string) {
    this.#mark = `=swarm-child-of:${project};`;
  }

  /** Ends what an earlier service of this project left running. */
  endLeftovers(): Promise<void> {
    return endProcesses(() => family(this.#mark));
  }

  async run(spec: ProcessSpec): Promise<Ending> {
    if (spec.signal.aborted) return ABORTED;
    const [program = '', ...args] = spec.command;
    // The name differs for each process, so a Swarm that runs under this one adds its marks and overwrites none.
    const markName = `SWARM_TREE_${crypto.randomUUID().replaceAll('-', '')}`;
    const child = execa(program, args, {
      cwd: spec.cwd,
      env: { ...inheritedEnvironment(), ...spec.env, PWD: spec.cwd, [markName]: this.#mark.slice(1) },
      extendEnv: false,
      detached: true,
      buffer: false,
      reject: false,
    });
    if (child.pid === undefined) return { how: 'not_started', reason: whyNotStarted(program, (await child).code) };

    const since = identify(child.pid)?.started ?? this.#since;
    const watch = watchLimits(spec.limits, spec.signal);
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => {
        watch.heard(text);
        spec.onOutput(text, name);
      });
    }
    // A program need not read its input.
    child.stdin.on('error', () => undefined);
    if (typeof spec.input === 'object') spec.input.pipe(child.stdin);
    else child.stdin.end(spec.input ?? '');

    // The exit, and not the end of the output: a server that it left running may hold the pipes open.
    const exit = once(child, 'exit').then(([code, signal]) => endingOf(code as number | null, signal as string | null));
    const ending = await Promise.race([exit, watch.exceeded]);
    watch.stop();
    await endProcesses(() => family(`${markName}=`, { group: child.pid, since }));
    await drain([child.stdout, child.stderr]);
    return ending;
  }
}

/** Temporal's settings can hold a key, and are the service's business alone. */
function inheritedEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(withoutGitLocation(process.env)).filter(([name]) => !name.startsWith('TEMPORAL_')),
  );
}

function whyNotStarted(program: string, code: string | undefined): string {
  const cause =
    code === 'ENOENT' ? 'was not found' : code === 'EACCES' ? 'is not executable' : `gave ${code ?? 'an error'}`;
  return `could not start: ${program} ${cause}`;
}

function endingOf(exitCode: number | null, signal: string | null): Ending {
  return exitCode === null
    ? { how: 'killed', reason: `was killed by ${signal ?? 'a signal'}` }
    : { how: 'exited', exitCode, reason: `exited with code ${exitCode}` };
}

async function drain(streams: Readable[]): Promise<void> {
  const ended = Promise.allSettled(streams.map((stream) => finished(stream, { writable: false })));
  await Promise.race([ended, sleep(DRAIN_MS, undefined, { ref: false })]);
  for (const stream of streams) stream.destroy();
}
