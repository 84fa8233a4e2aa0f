import { stripVTControlCharacters } from 'node:util';
import { clip, code } from '../core/text.js';
import { Tail } from './output.js';
import type { ProcessSpec, Supervisor } from './supervisor.js';

const HEAD_CHARACTERS = 3000;
const TAIL_CHARACTERS = 9000;

export interface CommandFailure {
  reason: string;
  output: string;
}

/** Runs the user's `setup` or `checks` in order, and stops at the first failure. Throws if the signal aborts. */
export async function runCommands(
  supervisor: Supervisor,
  kind: 'setup' | 'check',
  commands: readonly string[],
  { onOutput, ...spec }: Pick<ProcessSpec, 'cwd' | 'limits' | 'signal'> & { onOutput: (text: string) => void },
): Promise<CommandFailure | null> {
  for (const command of commands) {
    // A compiler puts its first error at the start, and a test runner its summary at the end.
    let head = '';
    const tail = new Tail(TAIL_CHARACTERS);
    onOutput(`$ ${command}\n`);
    const exit = await supervisor.run({
      ...spec,
      command: ['/bin/sh', '-c', command],
      // With CI set, test runners run once instead of watching for changes.
      env: { CI: process.env.CI ?? 'true' },
      onOutput(text) {
        const room = Math.max(0, HEAD_CHARACTERS - head.length);
        head += text.slice(0, room);
        tail.add(text.slice(room));
        onOutput(text);
      },
    });
    spec.signal.throwIfAborted();
    if (exit.how !== 'exited' || exit.exitCode !== 0) {
      return {
        reason: `${kind} ${code(clip(command, 200))} ${exit.reason}`,
        output: stripVTControlCharacters(head + tail.toString()),
      };
    }
  }
  return null;
}
