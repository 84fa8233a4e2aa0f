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
    return problem
      ? finding('absent', `Agents can do all that you can.\n${problem}\n${advice}`)
      : finding('warning', `Agents can do all that you can.\n${advice}`);
  }
  if (problem) return finding('problem', refusal(problem));
  const hosts = sandbox.network && list([...sandbox.network, "each agent's vendor"]);
  return finding('ok', hosts ? `on; the network is limited to ${hosts}` : 'on; the network is open');
}

function refusal(problem: string): string {
  return `${SETTINGS_FILE} asks for a sandbox, but none can be started here.\n${problem}\nTo run agents without a sandbox, set \`sandbox: false\`.`;
}
