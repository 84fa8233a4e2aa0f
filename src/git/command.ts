import { execa } from 'execa';
import { UserError } from '../core/errors.js';
import { clipStart } from '../core/text.js';
import { currentEnvironment } from '../environment/current.js';
import { ShellPool, type GitCommand, type ShellResult } from './shell-pool.js';

/** Git sets these for its hooks. If Swarm inherited them from a hook, every command would use the user's index. */
const LOCATION_VARIABLES =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR|NAMESPACE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|(AUTHOR|COMMITTER)_DATE)$/;

/** The variables that decide which git runs, with which settings, identity and filters. */
const GIT_VARIABLES = /^(PATH|HOME|XDG_CONFIG_HOME|EMAIL|GIT_.*)$/;

/** Without optional locks, reading the user's checkout never rewrites their index. */
const FIXED = { LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0', GIT_TERMINAL_PROMPT: '0' };

export function withoutGitLocation(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !LOCATION_VARIABLES.test(name)));
}

export interface GitOptions {
  cwd: string;
  input?: string;
  env?: Record<string, string>;
  /** Settings for this one command. */
  config?: Record<string, string>;
  /** The user's hooks run only for what the user would otherwise have done by hand. */
  hooks?: boolean;
  /** For commands that use the network, or that may wait for a person. */
  timeoutMs?: number;
}

export interface GitResult {
  exitCode?: number;
  stdout: string;
  stderr: string;
}

let shellPool: { shells: ShellPool; environment: NodeJS.ProcessEnv } | undefined;

/** For a large, long-lived process. */
export function useShellPool(): void {
  shellPool = { shells: new ShellPool(environment()), environment: environment() };
}

/** Returns null if the pool cannot run the command, or cannot give it the current run's environment. */
function runInPool(command: GitCommand): Promise<ShellResult> | null {
  if (!shellPool) return null;
  const [pooled, wanted] = [shellPool.environment, currentEnvironment()];
  const differing = Object.keys({ ...pooled, ...wanted }).filter(
    (name) =>
      GIT_VARIABLES.test(name) && !LOCATION_VARIABLES.test(name) && !(name in FIXED) && pooled[name] !== wanted[name],
  );
  if (differing.some((name) => wanted[name] === undefined)) return null;
  const overrides = Object.fromEntries(differing.map((name) => [name, wanted[name] ?? '']));
  return shellPool.shells.run({ ...command, env: { ...overrides, ...command.env } });
}

/** Runs git, and returns its exit code instead of throwing for it. */
export async function tryGit(command: readonly string[], options: GitOptions): Promise<GitResult> {
  const { cwd, input, env = {}, config, hooks, timeoutMs } = options;
  const settings = { ...(hooks ? {} : { 'core.hooksPath': '/dev/null' }), ...config };
  const args = [...Object.entries(settings).flatMap(([key, value]) => ['-c', `${key}=${value}`]), ...command];
  const missing = () =>
    new UserError(`Could not run git in ${cwd}. Check that git is installed and the folder exists.`);
  // The empty output of a killed git must not be read as an answer, such as that two commits share no history.
  const interrupted = (how: string) => new Error(`git ${command[0] ?? ''} was ${how}`);

  // Hooks and network helpers can leave processes behind, which would write into the next command's output.
  const pooled = hooks || timeoutMs !== undefined ? null : await runInPool({ args, cwd, env, input });
  if (pooled) {
    const { status, stdout, stderr } = pooled;
    if (status === 127) throw missing();
    if (wasKilled(pooled)) throw interrupted(`killed by signal ${status - 128}`);
    return { exitCode: status, stdout, stderr };
  }

  const result = await execa('git', args, {
    cwd,
    ...(input === undefined ? { stdin: 'ignore' } : { input }),
    env: { ...environment(), ...env },
    extendEnv: false,
    maxBuffer: 500_000_000,
    timeout: timeoutMs,
    reject: false,
  });
  if (result.code === 'ENOENT') throw missing();
  if (result.isTerminated) throw interrupted(result.timedOut ? 'too slow' : `killed by ${result.signal ?? 'a signal'}`);
  return result;
}

/**
 * A shell reports a signal as 128 plus its number, which is at most 64. Git's own codes 254 and 255 are above that range.
 * But 129 is both SIGHUP and git's code for wrong usage, which git explains on stderr.
 */
function wasKilled({ status, stderr }: ShellResult): boolean {
  return status === 129 ? !/^(usage|error|fatal): /m.test(stderr) : status > 129 && status <= 192;
}

function environment(): NodeJS.ProcessEnv {
  return { ...withoutGitLocation(currentEnvironment()), ...FIXED };
}

/** Runs git and returns its output. */
export async function git(args: readonly string[], options: GitOptions): Promise<string> {
  const result = await tryGit(args, options);
  if (result.exitCode !== 0) throw gitFailure(args, result);
  return result.stdout;
}

/** Like `git`, for the contents of files, which must pass unchanged in any encoding. */
export async function gitBytes(args: readonly string[], cwd: string, input: Uint8Array | string): Promise<Buffer> {
  const options = { cwd, input, env: environment(), extendEnv: false, maxBuffer: 500_000_000 };
  const { stdout } = await execa('git', args, { ...options, encoding: 'buffer', stripFinalNewline: false });
  return Buffer.from(stdout);
}

export function gitFailure(args: readonly string[], { stderr, exitCode }: GitResult): Error {
  return new Error(
    `git ${args[0] ?? ''} failed: ${clipStart(stderr.trim(), 1000) || `exit code ${exitCode ?? 'none'}`}`,
  );
}

/** Formats the input of a command given `--stdin`. */
export function asLines(items: readonly string[]): string {
  return items.map((item) => `${item}\n`).join('');
}

/** Splits the output of a command given `-z`. */
export function splitOnNul(output: string): string[] {
  return output.split('\0').filter(Boolean);
}
