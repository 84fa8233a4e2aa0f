import { join } from 'node:path';
import { installedAgents, locateProgram } from '../agents/registry.js';
import { UserError } from '../core/errors.js';
import type { Settings } from '../core/settings.js';
import { bullets, code, list } from '../core/text.js';
import { isAgentRoute } from '../models/router.js';
import { detectCommands } from '../store/detect.js';
import { ensureIgnoreFile, settingsTemplate } from '../store/init.js';
import { hasSettings, readSettings, SETTINGS_FILE, settingsFrom } from '../store/settings-files.js';
import { writeWhole } from '../store/text-file.js';
import { trust, unconfirmed } from '../store/trust.js';
import type { Project } from './project.js';

export interface Initialized {
  settings: string;
  /** False if the file was there already, in which case it is left as it is. */
  created: boolean;
  agents: { id: string; adapter: string }[];
  setup: string[];
  checks: string[];
}

export const NO_AGENT_HELP =
  `Install Claude Code and log in, or add any program to ${SETTINGS_FILE}:\n` +
  '  agents:\n    - { id: mine, adapter: command, command: [node, tools/agent.mjs] }';

export async function initialize(project: Project): Promise<Initialized> {
  const created = await ensureSettingsFile(project);
  const { agents, setup, checks } = await usableSettings(project);
  return {
    settings: SETTINGS_FILE,
    created,
    agents: agents.map(({ id, adapter }) => ({ id, adapter })),
    setup,
    checks,
  };
}

/** True if it had to be written. What Swarm itself writes needs no confirming. */
export async function ensureSettingsFile({ repository, state }: Project): Promise<boolean> {
  const { root } = repository;
  await ensureIgnoreFile(root);
  if (hasSettings(root)) return false;
  const text = settingsTemplate(installedAgents(), detectCommands(root));
  await trust(state, settingsFrom(text));
  await writeWhole(join(root, SETTINGS_FILE), text);
  return true;
}

/** Settings that list no agents get the ones that are installed. */
export async function effectiveSettings(root: string): Promise<Settings> {
  const settings = await readSettings(root);
  return settings.agents.length > 0 ? settings : { ...settings, agents: installedAgents() };
}

export async function usableSettings({ repository, notice }: Project): Promise<Settings> {
  const settings = await effectiveSettings(repository.root);
  const missing = settings.agents.flatMap((agent) => {
    const { program, path } = locateProgram(agent, repository.root);
    return path === null ? [`agent ${agent.id} runs ${code(program)}, which was not found`] : [];
  });
  if (missing.length === settings.agents.length) {
    throw new UserError(
      missing.length > 0
        ? `No agent found. In ${SETTINGS_FILE}:\n${bullets(missing)}`
        : `No agent found. ${NO_AGENT_HELP}`,
    );
  }
  for (const message of [
    ...missing.map((problem) => `In ${SETTINGS_FILE}, ${problem}.`),
    ...settingsWithoutEffect(settings),
  ]) {
    notice(message);
  }
  return settings;
}

/** These keys are part of the format. Nobody may believe that they are in force. */
export function settingsWithoutEffect({ budget, models }: Settings): string[] {
  const providerRoutes = Object.values(models.routes)
    .flat()
    .filter((route) => !isAgentRoute(route));
  return [
    ...((budget.usd ?? budget.tokens) === null
      ? []
      : ['The budget setting is not enforced by this version: nothing stops a run at that amount.']),
    ...(providerRoutes.length > 0 ? [`Only agent/ID routes are supported; skipping ${list(providerRoutes)}.`] : []),
  ];
}

export async function requireTrust(project: Project, settings: Settings): Promise<void> {
  const items = unconfirmed(project.state, settings);
  if (items.length === 0) return;
  if (!(await project.confirm(`${SETTINGS_FILE} is new here or has changed. Allow this?`, items))) {
    throw new UserError(
      `Nothing was started. ${SETTINGS_FILE} has not been confirmed as it now stands:\n${bullets(items)}\nIf you trust that, add --yes.`,
    );
  }
  await trust(project.state, settings);
}
