import { execa } from 'execa';
import { UserError } from '../core/errors.js';
import { clipStart } from '../core/text.js';
import { ShellPool } from './shell-pool.js';

/** Git sets these for its hooks. Inherited from one, they would aim every command at the user's own index. */
const LOCATION_VARIABLES =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR|NAMESPACE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|(AUTHOR|COMMITTER)_DATE)$/;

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
  /** For commands that use the network. */
  timeoutMs?: number;
}

export interface GitResult {
  exitCode?: number;
  stdout: string;
  stderr: string;
}

/** Git's own highest exit code, for wrong usage. A shell adds the number of a signal to 128. */
const HIGHEST_EXIT_CODE = 129;

let shellPool: ShellPool | undefined;

/** For a process that is large and lives long. Git gets the environment as it is now. */
export function useShellPool(): void {
  shellPool = new ShellPool(environment());
}

/** Runs git, and leaves a failure to the caller. */
export async function tryGit(command: readonly string[], options: GitOptions): Promise<GitResult> {
  const { cwd, input, env = {}, config, hooks, timeoutMs } = options;
  const settings = { ...(hooks ? {} : { 'core.hooksPath': '/dev/null' }), ...config };
  const args = [...Object.entries(settings).flatMap(([key, value]) => ['-c', `${key}=${value}`]), ...command];
  const missing = () =>
    new UserError(`Could not run git in ${cwd}. Check that git is installed and the folder exists.`);
  // Its silence must not be taken for an answer, such as that two commits share no history.
  const cutShort = (how: string) => new Error(`git ${command[0] ?? ''} was ${how}`);

  // Hooks and the network's helpers can leave processes behind, which would write into the next command's output.
  const pooled = hooks || timeoutMs !== undefined ? null : await shellPool?.run({ args, cwd, env, input });
  if (pooled) {
    const { status, stdout, stderr } = pooled;
    if (status === 127) throw missing();
    if (status > HIGHEST_EXIT_CODE) throw cutShort(`killed by signal ${status - 128}`);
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
  if (result.isTerminated) throw cutShort(result.timedOut ? 'too slow' : `killed by ${result.signal ?? 'a signal'}`);
  return result;
}

/** Without optional locks, looking at the user's checkout never rewrites their index. */
function environment(): NodeJS.ProcessEnv {
  return { ...withoutGitLocation(process.env), LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0', GIT_TERMINAL_PROMPT: '0' };
}

/** Runs git and returns its output. */
export async function git(args: readonly string[], options: GitOptions): Promise<string> {
  const result = await tryGit(args, options);
  if (result.exitCode !== 0) throw gitFailure(args, result);
  return result.stdout;
}

export function gitFailure(args: readonly string[], { stderr, exitCode }: GitResult): Error {
  return new Error(
    `git ${args[0] ?? ''} failed: ${clipStart(stderr.trim(), 1000) || `exit code ${exitCode ?? 'none'}`}`,
  );
}

/** Splits the output of a command given `-z`. */
export function splitOnNul(output: string): string[] {
  return output.split('\0').filter(Boolean);
}
