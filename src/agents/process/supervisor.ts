import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import prettyMilliseconds from 'pretty-ms';
import { withoutGitLocation } from '../../git/command.js';
import { endProcesses, family, identify } from './end.js';

const MAX_OUTPUT_CHARACTERS = 2 ** 30;
const TICK_MS = 100;
/** A longer gap between ticks means that the machine slept, and that time is not held against the process. */
const LONGEST_TICK_MS = 1000;
const DRAIN_MS = 1000;

export interface ProcessLimits {
  totalMs: number;
  silenceMs?: number;
}

export interface ProcessSpec {
  command: readonly string[];
  cwd: string;
  env?: Record<string, string>;
  input?: string;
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
    const watch = watchLimits(spec);
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => {
        watch.heard(text);
        spec.onOutput(text, name);
      });
    }
    // A program need not read its input.
    child.stdin.on('error', () => undefined).end(spec.input ?? '');

    // The exit, and not the end of the output: a server that it left running may hold the pipes open.
    const exit = once(child, 'exit').then(([code, signal]) => endingOf(code as number | null, signal as string | null));
    const ending = await Promise.race([exit, watch.exceeded]);
    watch.stop();
    await endProcesses(() => family(`${markName}=`, { group: child.pid, since }));
    await drain([child.stdout, child.stderr]);
    return ending;
  }
}

const ABORTED: Ending = { how: 'aborted', reason: 'was interrupted' };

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

function watchLimits({ limits, signal }: ProcessSpec): {
  exceeded: Promise<Ending>;
  heard: (text: string) => void;
  stop: () => void;
} {
  const { totalMs, silenceMs = Infinity } = limits;
  const used = { total: 0, silence: 0, output: 0 };
  let lastTick = performance.now();
  let end: (ending: Ending) => void;
  const exceeded = new Promise<Ending>((resolve) => (end = resolve));
  const stopFor = (reason: string) => end({ how: 'killed', reason });
  const abort = () => end(ABORTED);

  const ticker = setInterval(() => {
    const elapsed = Math.min(performance.now() - lastTick, LONGEST_TICK_MS);
    lastTick = performance.now();
    // Silence is judged before this tick is added, so output that waited behind a busy event loop is heard first.
    if (used.silence >= silenceMs) stopFor(`was stopped after ${prettyMilliseconds(silenceMs)} of silence`);
    if (used.total >= totalMs) stopFor(`was stopped at its time limit of ${prettyMilliseconds(totalMs)}`);
    used.total += elapsed;
    used.silence += elapsed;
  }, TICK_MS);
  signal.addEventListener('abort', abort);

  return {
    exceeded,
    heard(text) {
      used.silence = 0;
      used.output += text.length;
      if (used.output > MAX_OUTPUT_CHARACTERS) stopFor('was stopped after printing 1 GB');
    },
    stop() {
      clearInterval(ticker);
      signal.removeEventListener('abort', abort);
    },
  };
}

async function drain(streams: Readable[]): Promise<void> {
  const ended = Promise.allSettled(streams.map((stream) => finished(stream, { writable: false })));
  await Promise.race([ended, sleep(DRAIN_MS, undefined, { ref: false })]);
  for (const stream of streams) stream.destroy();
}
