// Git runs through a pool of long-lived shells. To start a process, the system first copies the page tables of its
// parent. For the service, that takes longer than most git commands do, and it blocks the event loop.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Readable } from 'node:stream';

const MAX_SHELLS = 8;
/** Far longer than any local git command should take. Without it, a shell that hangs would block its caller for ever. */
const COMMAND_TIMEOUT_MS = 30 * 60_000;
/** A shell reads one byte at a time, so a longer request is faster without the pool. */
const MAX_REQUEST_LENGTH = 8192;

/**
 * A request has one line each for the folder, the input (with escaped line ends), two counts, the variables and the
 * arguments. The shell only reads these lines as data, and never evaluates them.
 */
const SCRIPT = String.raw`
swarm_end=$1
swarm_line() { IFS= read -r "$1" || exit; }
while swarm_line swarm_folder; do
  swarm_line swarm_input
  swarm_line swarm_variables
  swarm_line swarm_words
  set --
  while [ $# -lt "$swarm_words" ]; do swarm_line swarm_word; set -- "$@" "$swarm_word"; done
  (
    while [ "$swarm_variables" -gt 0 ]; do export "$1"; shift; swarm_variables=$((swarm_variables - 1)); done
    cd -P -- "$swarm_folder" || exit 127
    [ -n "$swarm_input" ] || exec git "$@" </dev/null
    printf %b "$swarm_input" | git "$@"
  )
  printf '%s%03d' "$swarm_end" $?
  printf '%s000' "$swarm_end" >&2
done`;

export interface GitCommand {
  args: readonly string[];
  cwd: string;
  env: Record<string, string>;
  input?: string;
}

/** `status` is the shell's: 127 if git or the folder is missing, and 128 plus the number of a signal that killed it. */
export interface ShellResult {
  status: number;
  stdout: string;
  stderr: string;
}

export class ShellPool {
  readonly #idle: PooledShell[] = [];
  #busy = 0;

  constructor(
    private readonly environment: NodeJS.ProcessEnv,
    private readonly timeoutMs = COMMAND_TIMEOUT_MS,
  ) {}

  /** Returns null if the pool cannot run this command now. The caller must then start git itself. */
  run({ args, cwd, env, input = '' }: GitCommand): Promise<ShellResult> | null {
    const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
    const words = [...variables, ...args];
    const escaped = input.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
    const lines = [cwd, escaped, String(variables.length), String(words.length), ...words];
    const request = `${lines.join('\n')}\n`;
    const fits = request.length <= MAX_REQUEST_LENGTH && !lines.some((line) => /[\n\0]/.test(line));
    return fits && this.#busy < MAX_SHELLS ? this.#send(request) : null;
  }

  async #send(request: string): Promise<ShellResult> {
    let shell = this.#idle.pop();
    while (shell?.hasEnded) shell = this.#idle.pop();
    shell ??= new PooledShell(this.environment);
    this.#busy++;
    const result = await shell.send(request, this.timeoutMs).finally(() => this.#busy--);
    this.#idle.push(shell);
    return result;
  }
}

/** The shell exits when its input closes, and therefore when this process does. */
class PooledShell {
  hasEnded = false;
  /** Marks the end of a command's output, and is followed by three digits. */
  readonly #end = crypto.randomUUID();
  readonly #shell: ChildProcessWithoutNullStreams;
  #fail: (error: Error) => void = () => undefined;

  constructor(env: NodeJS.ProcessEnv) {
    const onEnd = () => {
      this.hasEnded = true;
      this.#fail(new Error('the shell that starts git has ended'));
    };
    this.#shell = spawn('/bin/sh', ['-c', SCRIPT, 'swarm-git', this.#end], { cwd: '/', env, detached: true });
    // This waits for `close` and not `exit`, so that an orphaned git has finished before the command is retried.
    this.#shell.on('error', onEnd).on('close', onEnd);
    this.#shell.stdin.on('error', () => undefined);
  }

  send(request: string, timeoutMs: number): Promise<ShellResult> {
    const { stdin, stdout, stderr } = this.#shell;
    let timer: NodeJS.Timeout;
    return new Promise<ShellResult>((resolve, reject) => {
      this.#fail = reject;
      timer = setTimeout(() => {
        this.#kill();
        reject(new Error(`git did not finish within ${timeoutMs / 1000} s`));
      }, timeoutMs);
      void Promise.all([this.#read(stdout), this.#read(stderr)]).then(([out, err]) =>
        resolve({ status: out.status, stdout: out.text, stderr: err.text }),
      );
      stdin.write(request);
    }).finally(() => clearTimeout(timer));
  }

  /** The shell leads its own process group, so this kills its git too. */
  #kill(): void {
    const { pid } = this.#shell;
    try {
      if (pid !== undefined) process.kill(-pid, 'SIGKILL');
    } catch {
      // The group has just exited.
    }
  }

  #read(stream: Readable): Promise<{ text: string; status: number }> {
    const trailerLength = this.#end.length + 3;
    const chunks: Buffer[] = [];
    let tail = Buffer.alloc(0);
    return new Promise((resolve) => {
      const collect = (chunk: Buffer) => {
        chunks.push(chunk);
        tail = Buffer.concat([tail.subarray(-trailerLength), chunk]);
        const at = tail.indexOf(this.#end);
        if (at < 0 || at + trailerLength > tail.length) return;
        stream.off('data', collect);
        // Output after the trailer is from a process that git left behind, and could corrupt the next command's output.
        if (at + trailerLength < tail.length) this.#retire();
        const text = Buffer.concat(chunks)
          .subarray(0, at - tail.length)
          .toString();
        const status = Number(tail.toString('latin1', at + this.#end.length, at + trailerLength));
        resolve({ text: text.replace(/\r?\n$/, ''), status });
      };
      stream.on('data', collect);
    });
  }

  #retire(): void {
    this.hasEnded = true;
    this.#shell.stdin.end();
  }
}
