import { once } from 'node:events';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import which from 'which';
import { currentEnvironment } from '../environment/current.js';
import { withoutGitLocation } from '../git/command.js';
import type { Confine } from './confinement.js';
import { ABORTED, type ProcessExit } from './exit.js';
import { watchLimits, type ProcessLimits } from './limits.js';
import { RunningPrograms } from './running-programs.js';
import type { ProcessTag } from './table.js';
import { newTreeTag, projectTag, tagAllChildren } from './tags.js';
import { identify, processTree, terminateProcesses } from './terminate.js';

const DRAIN_MS = 1000;

export interface ProcessSpec {
  command: readonly string[];
  cwd: string;
  /** A value of undefined removes the variable. */
  env?: Record<string, string | undefined>;
  input?: string | Readable;
  confine?: Confine;
  limits: ProcessLimits;
  signal: AbortSignal;
  onOutput: (text: string, stream: 'stdout' | 'stderr') => void;
}

/** Runs the agents, setup and checks of one project. When a program exits, its whole process tree is killed. */
export class Supervisor {
  readonly #tag: ProcessTag;
  readonly #since = identify(process.pid)?.started;
  readonly #programs: RunningPrograms;

  /** With `recordFolder`, a later supervisor can also find the orphans whose tag the system hides. */
  constructor(project: string, recordFolder?: string) {
    this.#programs = new RunningPrograms(recordFolder);
    this.#tag = projectTag(project);
  }

  /** Gives the project's process tag to every child that this process starts from now on, including git. */
  adoptChildren(): void {
    tagAllChildren(this.#tag);
  }

  /** Kills the orphan processes that an earlier service of this project left running. */
  async killOrphans(spared: () => readonly number[] = () => []): Promise<void> {
    const { recognize, forget } = this.#programs.recorded();
    await terminateProcesses(() => processTree(this.#tag, { spared: spared(), recognize }));
    forget();
  }

  async run(spec: ProcessSpec): Promise<ProcessExit> {
    if (spec.signal.aborted) return ABORTED;
    const tree = newTreeTag(this.#tag);
    const env = { ...inheritedEnvironment(), ...spec.env, PWD: spec.cwd, ...tree.env };
    const [program = ''] = spec.command;
    // The wrapper would report a missing program as an exit code, so a missing program is started without it.
    const isFound = canRun(program, spec.cwd, env);
    if (spec.confine && !isFound) return { how: 'not_started', reason: whyNotStarted(program, 'ENOENT') };
    const confined = spec.confine?.(spec.command, env);
    const [first = '', ...args] = [...(isFound ? tree.wrapper : []), ...(confined ?? spec).command];
    const child = execa(first, args, {
      cwd: spec.cwd,
      env: confined?.env ?? env,
      extendEnv: false,
      ipc: confined?.onMessage !== undefined,
      serialization: 'json',
      detached: true,
      buffer: false,
      reject: false,
    });
    if (child.pid === undefined) return { how: 'not_started', reason: whyNotStarted(program, (await child).code) };

    const since = identify(child.pid)?.started ?? this.#since;
    const { recognize, forget } = this.#programs.add(child.pid, spec.cwd);
    const watch = watchLimits(spec.limits, spec.signal);
    if (confined?.onMessage) child.on('message', confined.onMessage);
    let firstErrors = '';
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => {
        watch.noteActivity(text);
        if (name === 'stderr') firstErrors ||= text;
        spec.onOutput(text, name);
      });
    }
    // A program need not read its input.
    child.stdin.on('error', () => undefined);
    if (typeof spec.input === 'object') spec.input.pipe(child.stdin);
    else child.stdin.end(spec.input ?? '');

    // Wait for the exit, not for the end of the output: a server that the program started may hold the pipes open.
    const exited = once(child, 'exit').then(([code, signal]) => exitOf(code as number | null, signal as string | null));
    const exit = await Promise.race([exited, watch.exceeded]);
    watch.stop();
    const members = () => processTree(tree.tag, { group: child.pid, since, recognize });
    // The launcher of a sandbox is ended last, so that the programs inside get their time to stop.
    if (confined?.onMessage) await terminateProcesses(() => members().filter(({ pid }) => pid !== child.pid));
    await terminateProcesses(members);
    forget();
    await drain([child.stdout, child.stderr]);
    const problem = exit.how === 'exited' && exit.exitCode !== 0 ? confined?.startFailure(firstErrors) : null;
    return typeof problem === 'string'
      ? { how: 'not_started', reason: `could not start in the sandbox: ${problem}` }
      : exit;
  }
}

/** Temporal's settings can contain a key, so only the service gets them. */
function inheritedEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(withoutGitLocation(currentEnvironment())).filter(([name]) => !name.startsWith('TEMPORAL_')),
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

function exitOf(exitCode: number | null, signal: string | null): ProcessExit {
  return exitCode === null
    ? { how: 'killed', reason: `was killed by ${signal ?? 'a signal'}` }
    : { how: 'exited', exitCode, reason: `exited with code ${exitCode}` };
}

async function drain(streams: Readable[]): Promise<void> {
  const ended = Promise.allSettled(streams.map((stream) => finished(stream, { writable: false })));
  await Promise.race([ended, sleep(DRAIN_MS, undefined, { ref: false })]);
  for (const stream of streams) stream.destroy();
}
