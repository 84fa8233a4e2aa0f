import { once } from 'node:events';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import which from 'which';
import { withoutGitLocation } from '../git/command.js';
import { ABORTED, type ProcessExit } from './exit.js';
import { watchLimits, type ProcessLimits } from './limits.js';
import { newTreeTag, projectTag, tagAllChildren, type ProcessTag } from './tags.js';
import { identify, processTree, terminateProcesses } from './terminate.js';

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

/** Runs the agents, set-up and checks of one project, and ends each one's whole process tree with it. */
export class Supervisor {
  readonly #tag: ProcessTag;
  readonly #since = identify(process.pid)?.started;

  constructor(project: string) {
    this.#tag = projectTag(project);
  }

  /** Makes all that this process starts from now on, git included, count as the project's. */
  adoptChildren(): void {
    tagAllChildren(this.#tag);
  }

  /** Ends what an earlier service of this project left running. */
  killOrphans(spared: () => readonly number[] = () => []): Promise<void> {
    return terminateProcesses(() => processTree(this.#tag, { spared: spared() }));
  }

  async run(spec: ProcessSpec): Promise<ProcessExit> {
    if (spec.signal.aborted) return ABORTED;
    const tree = newTreeTag(this.#tag);
    const env = { ...inheritedEnvironment(), ...spec.env, PWD: spec.cwd, ...tree.env };
    const [program = ''] = spec.command;
    // The launcher would report a missing program as an exit code, so such a one is started without it.
    const [first = '', ...args] = [...(canRun(program, spec.cwd, env) ? tree.launcher : []), ...spec.command];
    const child = execa(first, args, {
      cwd: spec.cwd,
      env,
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
    await terminateProcesses(() => processTree(tree.mark, { group: child.pid, since }));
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

function canRun(program: string, cwd: string, { PATH }: NodeJS.ProcessEnv): boolean {
  return which.sync(program.includes('/') ? resolve(cwd, program) : program, { nothrow: true, path: PATH }) !== null;
}

function whyNotStarted(program: string, code: string | undefined): string {
  const cause =
    code === 'ENOENT' ? 'was not found' : code === 'EACCES' ? 'is not executable' : `gave ${code ?? 'an error'}`;
  return `could not start: ${program} ${cause}`;
}

function endingOf(exitCode: number | null, signal: string | null): ProcessExit {
  return exitCode === null
    ? { how: 'killed', reason: `was killed by ${signal ?? 'a signal'}` }
    : { how: 'exited', exitCode, reason: `exited with code ${exitCode}` };
}

async function drain(streams: Readable[]): Promise<void> {
  const ended = Promise.allSettled(streams.map((stream) => finished(stream, { writable: false })));
  await Promise.race([ended, sleep(DRAIN_MS, undefined, { ref: false })]);
  for (const stream of streams) stream.destroy();
}
