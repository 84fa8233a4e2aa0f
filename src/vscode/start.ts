import { execa } from 'execa';
import { CancellationError, ProgressLocation, window, workspace } from 'vscode';
import { UserError } from '../core/errors.js';
import type { Project } from './project.js';

/** Matches the CLI's error for unconfirmed settings or requests, which the user can override with --yes. */
const TRUST_ERROR = /^error: Nothing was started\. ([^]*)\nIf you trust \w+, add --yes\.$/m;

/** Starts the service through the CLI, as a terminal command would, and shows the CLI's questions to the user. */
export async function startService(project: Project): Promise<void> {
  const errorOutput = await runCli(project);
  const [, question] = TRUST_ERROR.exec(errorOutput ?? '') ?? [];
  if (question !== undefined) {
    const options = { modal: true, detail: question };
    if (!(await window.showWarningMessage('Let Swarm use this?', options, 'Allow'))) throw new CancellationError();
  }
  const failure = question === undefined ? errorOutput : await runCli(project, '--yes');
  if (failure !== null) throw new UserError(failure.replace(/^error: /m, ''));
  project.connect();
}

/** Resolves to the error output if the CLI failed, otherwise to null. */
async function runCli({ root }: Project, ...flags: string[]): Promise<string | null> {
  const program = workspace.getConfiguration('swarm').get('command', 'swarm');
  const {
    failed,
    code,
    stderr,
    shortMessage = '',
  } = await window.withProgress({ location: ProgressLocation.Window, title: 'Starting Swarm' }, () =>
    execa(program, ['ui', '--no-open', ...flags], {
      cwd: root,
      stdin: 'ignore',
      reject: false,
      env: { NO_COLOR: '1' },
    }),
  );
  if (code === 'ENOENT') {
    return `${program} was not found. Put it on your PATH, or give its path in the setting swarm.command.`;
  }
  return failed ? stderr || shortMessage : null;
}
