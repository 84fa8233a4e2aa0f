import { FailureExcerpt } from '../core/checks/excerpt.js';
import { clip, code } from '../core/text.js';
import { inShell, unattended } from '../environment/shell.js';
import type { ProcessSpec, Supervisor } from './supervisor.js';

export interface CommandFailure {
  reason: string;
  /** The parts of the output that show the failure. */
  output: string;
  failedTests: string[];
  /** Set if the fault lies with the machine or the sandbox, and not with the code that the command ran. */
  isBlocked: boolean;
}

/** Runs a command of `setup`, `checks` or `merge.regenerate`, or a verifier's. Throws if the signal aborts. */
export async function runCommand(
  supervisor: Supervisor,
  kind: 'setup' | 'check' | 'regenerate' | 'finding',
  { written, toRun }: { written: string; toRun: string },
  {
    onOutput,
    ...spec
  }: Pick<ProcessSpec, 'cwd' | 'env' | 'confine' | 'limits' | 'signal'> & { onOutput: (text: string) => void },
): Promise<CommandFailure | null> {
  const excerpt = new FailureExcerpt();
  onOutput(`$ ${written}\n`);
  const exit = await supervisor.run({
    ...spec,
    command: inShell(toRun),
    env: { ...unattended(), ...spec.env },
    onOutput(text) {
      excerpt.add(text);
      onOutput(text);
    },
  });
  spec.signal.throwIfAborted();
  if (exit.how === 'exited' && exit.exitCode === 0) return null;
  const reason = `${kind} ${code(clip(written, 200))} ${exit.reason}`;
  return {
    reason,
    output: excerpt.toString(),
    failedTests: excerpt.failedTests,
    isBlocked: exit.how === 'not_started',
  };
}
