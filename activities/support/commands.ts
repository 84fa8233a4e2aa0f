import { Secrets } from '../../src/models/secrets.js';
import { runCommands, type CommandFailure } from '../../src/process/shell.js';
import { RunLog } from '../../src/state/run-log.js';
import type { Dependencies } from '../dependencies.js';
import { throwIfOutOfSpace } from './retry-policy.js';

export interface CommandContext {
  cwd: string;
  limitMs: number;
  signal: AbortSignal;
  /** The tasks in whose logs the output belongs. */
  tasks: readonly { run: string; task: string }[];
}

export async function runLoggedCommands(
  { state, supervisor, settingsOf }: Dependencies,
  kind: 'setup' | 'check',
  commands: readonly string[],
  { cwd, limitMs, signal, tasks }: CommandContext,
): Promise<CommandFailure | null> {
  const firstOfEachRun = tasks.filter(({ run }, index) => tasks.findIndex((other) => other.run === run) === index);
  const secrets = firstOfEachRun.map(({ run }) => new Secrets(settingsOf(run)));
  const redact = (text: string) => secrets.reduce((redacted, each) => each.redact(redacted), text);
  const logs = firstOfEachRun.map(({ run, task }) => {
    const others = tasks.flatMap((other) => (other.run === run && other.task !== task ? other.task : []));
    return new RunLog(state, run).output(`${task}/${kind}`, redact, others);
  });
  try {
    const onOutput = (text: string) => logs.forEach((log) => log.write(text));
    const failure = await runCommands(supervisor, kind, commands, {
      cwd,
      limits: { totalMs: limitMs },
      signal,
      onOutput,
    });
    if (failure) throwIfOutOfSpace(state);
    return failure && { ...failure, output: redact(failure.output) };
  } finally {
    for (const log of logs) log.close();
  }
}
