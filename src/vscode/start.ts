import { execa } from 'execa';
import { CancellationError, ProgressLocation, window, workspace } from 'vscode';
import { UserError } from '../core/errors.js';
import { t } from './language.js';
import type { Project } from './project.js';

/** Matches the CLI's error for unconfirmed settings or requests, which the user can override with --yes. */
const TRUST_ERROR = /^Nothing was started\. ([^]*)\nIf you trust \w+, add --yes\.$/;

/** Starts the service through the CLI, as a terminal command would, and shows the CLI's questions to the user. */
export async function startService(project: Project): Promise<void> {
  const errorOutput = await runCli(project);
  const [, question] = TRUST_ERROR.exec(errorOutput ?? '') ?? [];
  if (question !== undefined) {
    const options = { modal: true, detail: t(question) };
    if (!(await window.showWarningMessage(t('Let Swarm use this?'), options, t('Allow')))) {
      throw new CancellationError();
    }
  }
  const failure = question === undefined ? errorOutput : await runCli(project, '--yes');
  if (failure !== null) throw new UserError(failure);
  project.connect();
}

/** Resolves to the error output if the CLI failed, otherwise to null. */
async function runCli({ root }: Project, ...flags: string[]): Promise<string | null> {
  const program = workspace.getConfiguration('swarm').get('command', 'swarm');
  const {
    failed,
    code,
    stdout,
    stderr,
    shortMessage = '',
  } = await window.withProgress({ location: ProgressLocation.Window, title: t('Starting Swarm') }, () =>
    execa(program, ['ui', '--no-open', '--json', ...flags], {
      cwd: root,
      stdin: 'ignore',
      reject: false,
      env: { NO_COLOR: '1' },
    }),
  );
  if (code === 'ENOENT') {
    return `${program} was not found. Put it on your PATH, or give its path in the setting swarm.command.`;
  }
  return failed ? (errorIn(stdout) ?? (stderr || shortMessage)) : null;
}

/** The error in the JSON is always in English, whereas stderr is in the CLI's language. */
function errorIn(stdout: string): string | undefined {
  try {
    return (JSON.parse(stdout) as { error?: string }).error;
  } catch {
    return undefined;
  }
}
