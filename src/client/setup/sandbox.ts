// What `init`, `doctor`, `submit` and `worker` say about the sandbox.
import { SETTINGS_FILE } from '../../config/settings-files.js';
import { UserError } from '../../core/errors.js';
import { sandboxIn } from '../../core/settings/sandbox-settings.js';
import type { Settings } from '../../core/settings/settings.js';
import { list } from '../../core/text.js';
import type { Finding } from './survey.js';

/** Null if a sandbox works on this machine. */
export async function sandboxProblem(): Promise<string | null> {
  // Imported lazily: most commands need no sandbox.
  const { probeSandbox } = await import('../../sandbox/probe.js');
  return probeSandbox();
}

/** If the settings ask for a sandbox, nothing may start without one. */
export async function requireSandbox(settings: Settings): Promise<void> {
  const problem = sandboxIn(settings) && (await sandboxProblem());
  if (problem) throw new UserError(refusal(problem));
}

export async function sandboxFinding(settings: Settings): Promise<Finding> {
  const finding = (status: Finding['status'], detail: string) => ({ name: 'sandbox', status, detail });
  const { sandbox } = settings;
  if (sandbox?.enabled === false) return finding('absent', 'off, so agents can do all that you can');
  const problem = await sandboxProblem();
  if (!sandbox) {
    const advice = `Add \`sandbox: true\` to ${SETTINGS_FILE} to confine them, or \`sandbox: false\` to keep this.`;
    return finding(problem ? 'absent' : 'warning', lines('Agents can do all that you can.', problem, advice));
  }
  if (problem) return finding('problem', refusal(problem));
  const { network } = sandbox;
  if (!network) return finding('ok', 'on; the network is open');
  return finding(
    'ok',
    network.length > 0
      ? `on; programs can reach only their own vendor and ${list(network)}`
      : 'on; programs can reach only their own vendor',
  );
}

function refusal(problem: string): string {
  return lines(
    `${SETTINGS_FILE} asks for a sandbox, but none can be started here.`,
    problem,
    'To run agents without a sandbox, set `sandbox: false`.',
  );
}

function lines(...texts: (string | null)[]): string {
  return texts.filter(Boolean).join('\n');
}
