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

/** Runs the user's `setup` or `checks` in order, up to the first that fails. Throws if the signal aborts it. */
export async function runCommands(
  supervisor: Supervisor,
  kind: 'setup' | 'check',
  commands: readonly string[],
  { onOutput, ...where }: Pick<ProcessSpec, 'cwd' | 'limits' | 'signal'> & { onOutput: (text: string) => void },
): Promise<CommandFailure | null> {
  for (const command of commands) {
    // A compiler puts its first error at the start, and a test runner its summary at the end.
    let head = '';
    const tail = new Tail(TAIL_CHARACTERS);
    onOutput(`$ ${command}\n`);
    const ending = await supervisor.run({
      ...where,
      command: ['/bin/sh', '-c', command],
      // Test runners that would wait for changes in a terminal run once in CI.
      env: { CI: process.env.CI ?? 'true' },
      onOutput(text) {
        const room = Math.max(0, HEAD_CHARACTERS - head.length);
        head += text.slice(0, room);
        tail.add(text.slice(room));
        onOutput(text);
      },
    });
    where.signal.throwIfAborted();
    if (ending.how !== 'exited' || ending.exitCode !== 0) {
      return {
        reason: `${kind} ${code(clip(command, 200))} ${ending.reason}`,
        output: stripVTControlCharacters(head + tail.toString()),
      };
    }
  }
  return null;
}
