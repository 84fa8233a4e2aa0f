import { isatty } from 'node:tty';
import type { Command } from 'commander';
import { execa } from 'execa';
import type { OpenTakeover } from '../../client/index.js';
import { ConflictError, UserError } from '../../core/errors.js';
import { examples } from '../help.js';
import { Invocation } from '../invocation.js';
import { showRun } from '../show-run.js';
import { printNotice } from '../terminal.js';

const POLL_INTERVAL_MS = 300;
/** A shell exits with this code when its terminal is closed. */
const HANGUP_EXIT_CODE = 129;

export function addTakeoverCommand(program: Command): void {
  program
    .command('takeover')
    .description('stop an agent, and go on yourself in its conversation and worktree; when you exit, the work lands')
    .argument('<run>')
    .argument('[command...]', "run this in the worktree, instead of the agent's CLI or a shell")
    .option('--task <id>', 'the task, if several are in progress')
    .addHelpText('after', examples('swarm takeover last', 'swarm takeover last --task api -- code --wait .'))
    .action((run: string, words: string[], { task }: { task?: string }, command: Command) => {
      const invocation = new Invocation(command);
      return invocation.withClient(async (client) => {
        if (words.length === 0 && !isatty(0)) {
          throw new UserError('There is no terminal to work in. Give a command after --, or use a terminal.');
        }
        const takeover = await client.takeOver(run, { task, pid: process.pid });
        printNotice(`You are working in ${takeover.directory}. When you exit, the work there goes on to land.`);
        await work(takeover, words, invocation.options.json ?? false);
        showRun(invocation, await client.handBack(takeover.run, { task: takeover.task }));
      });
    });
}

/** Throws unless the person has finished. The end of this process then gives the task back to its agent. */
async function work(takeover: OpenTakeover, words: readonly string[], isJson: boolean): Promise<void> {
  const [program = '', ...args] = words.length > 0 ? words : (takeover.command ?? [process.env.SHELL ?? '/bin/sh']);
  const hadTerminal = isatty(0);
  const runEnded = new AbortController();
  const watch = setInterval(() => takeover.isOver() && runEnded.abort(), POLL_INTERVAL_MS);
  // Ctrl-C is meant for the program.
  const ignore = () => undefined;
  process.on('SIGINT', ignore);
  try {
    const child = execa(program, args, {
      cwd: takeover.directory,
      env: takeover.env,
      extendEnv: false,
      stdio: [0, isJson ? 2 : 1, 2],
      cancelSignal: runEnded.signal,
      // An interactive shell ignores SIGTERM.
      killSignal: 'SIGHUP',
      reject: false,
    });
    if (child.pid !== undefined) await takeover.addProcess(child.pid);
    const { exitCode, signal } = await child;
    if (runEnded.signal.aborted) {
      throw new ConflictError(`Run ${takeover.run} has ended. Your edits are saved; \`swarm status\` shows where.`);
    }
    if (exitCode === undefined || exitCode === HANGUP_EXIT_CODE || hadTerminal !== isatty(0)) {
      const cause = exitCode === undefined && !signal ? 'could not be started' : 'was stopped';
      throw new UserError(`${program} ${cause}. All edits are kept, and the agent goes on with the task.`);
    }
  } finally {
    clearInterval(watch);
    process.off('SIGINT', ignore);
  }
}
