import { runCommands, type CommandFailure } from '../../src/agents/process/shell.js';
import { RunLog } from '../../src/store/run-log.js';
import type { Dependencies } from '../dependencies.js';

export interface CommandSite {
  cwd: string;
  limitMs: number;
  signal: AbortSignal;
  /** The tasks in whose logs the output belongs. */
  tasks: readonly { run: string; task: string }[];
}

export async function loggedCommands(
  { state, supervisor }: Dependencies,
  kind: 'setup' | 'check',
  commands: readonly string[],
  { cwd, limitMs, signal, tasks }: CommandSite,
): Promise<CommandFailure | null> {
  const firstOfEachRun = tasks.filter(({ run }, index) => tasks.findIndex((other) => other.run === run) === index);
  const logs = firstOfEachRun.map(({ run, task }) => new RunLog(state, run).output(`${task}/${kind}`));
  try {
    const onOutput = (text: string) => logs.forEach((log) => log.write(text));
    return await runCommands(supervisor, kind, commands, { cwd, limits: { totalMs: limitMs }, signal, onOutput });
  } finally {
    for (const log of logs) log.close();
  }
}
