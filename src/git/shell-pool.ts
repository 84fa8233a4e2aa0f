// To start a process, the system first copies the page tables of its parent. For the service that takes longer than
// most git commands do, and stops all else meanwhile. So small shells, which stay, start git for it.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import type { Readable } from 'node:stream';

const MAX_SHELLS = 8;
/** A shell reads a byte at a time. */
const LONGEST_REQUEST = 8192;

/**
 * A request is lines: the folder, the input with its line ends escaped, and two counted lists, of variables and of
 * arguments. They are only ever data to the shell, and never part of a command.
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

/** As a shell has it: 127 if git or the folder is missing, and 128 plus the number of a signal that killed it. */
export interface ShellResult {
  status: number;
  stdout: string;
  stderr: string;
}

export class ShellPool {
  readonly #idle: PooledShell[] = [];
  #busy = 0;

  constructor(private readonly environment: NodeJS.ProcessEnv) {}

  /** Null if the caller must start this one itself. */
  run({ args, cwd, env, input = '' }: GitCommand): Promise<ShellResult> | null {
    const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
    const words = [...variables, ...args];
    const escaped = input.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
    const lines = [cwd, escaped, String(variables.length), String(words.length), ...words];
    const request = `${lines.join('\n')}\n`;
    const fits = request.length <= LONGEST_REQUEST && !lines.some((line) => /[\n\0]/.test(line));
    return fits && this.#busy < MAX_SHELLS ? this.#send(request) : null;
  }

  async #send(request: string): Promise<ShellResult> {
    let shell = this.#idle.pop();
    while (shell?.hasEnded) shell = this.#idle.pop();
    shell ??= new PooledShell(this.environment);
    this.#busy++;
    const result = await shell.send(request).finally(() => this.#busy--);
    this.#idle.push(shell);
    return result;
  }
}

/** It ends when its input does, and so with this process. */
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
    this.#shell = spawn('/bin/sh', ['-c', SCRIPT, 'swarm-git', this.#end], { cwd: '/', env });
    // Not its exit: a git that it leaves behind must be done before the command is tried again.
    this.#shell.on('error', onEnd).on('close', onEnd);
    this.#shell.stdin.on('error', () => undefined);
  }

  send(request: string): Promise<ShellResult> {
    const { stdin, stdout, stderr } = this.#shell;
    return new Promise((resolve, reject) => {
      this.#fail = reject;
      void Promise.all([this.#read(stdout), this.#read(stderr)]).then(([out, err]) =>
        resolve({ status: out.status, stdout: out.text, stderr: err.text }),
      );
      stdin.write(request);
    });
  }

  #read(stream: Readable): Promise<{ text: string; status: number }> {
    const trailer = this.#end.length + 3;
    const chunks: Buffer[] = [];
    let tail = '';
    return new Promise((resolve) => {
      const collect = (chunk: Buffer) => {
        chunks.push(chunk);
        tail = (tail + chunk.toString('latin1', Math.max(0, chunk.length - trailer))).slice(-trailer);
        if (tail.length < trailer || !tail.startsWith(this.#end)) return;
        stream.off('data', collect);
        const text = Buffer.concat(chunks).subarray(0, -trailer).toString();
        resolve({ text: text.replace(/\r?\n$/, ''), status: Number(tail.slice(-3)) });
      };
      stream.on('data', collect);
    });
  }
}
