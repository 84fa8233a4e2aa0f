import { execa } from 'execa';
import { CancellationError, ProgressLocation, window, workspace } from 'vscode';
import { UserError } from '../core/errors.js';
import type { Project } from './project.js';

/** How the CLI ends a refusal that a person can overrule. */
const ASKS_FOR_TRUST = /^error: Nothing was started\. ([^]*)\nIf you trust \w+, add --yes\.$/m;

/** Has the CLI start the service, as a command in a terminal would, and passes its questions on to the user. */
export async function startService(project: Project): Promise<void> {
  const complaint = await runCli(project);
  const [, question] = ASKS_FOR_TRUST.exec(complaint ?? '') ?? [];
  if (question !== undefined) {
    const options = { modal: true, detail: question };
    if (!(await window.showWarningMessage('Let Swarm use this?', options, 'Allow'))) throw new CancellationError();
  }
  const failure = question === undefined ? complaint : await runCli(project, '--yes');
  if (failure !== null) throw new UserError(failure.replace(/^error: /m, ''));
  project.connect();
}

/** Resolves to what it printed if it failed. */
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
