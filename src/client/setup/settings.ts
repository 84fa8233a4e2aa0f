import { locateProgram } from '../../agents/registry.js';
import { unconfirmedInCheckout } from '../../config/agent-settings/unconfirmed.js';
import { detectCommands } from '../../config/detect.js';
import { lockFileGenerators } from '../../config/lock-files.js';
import { rewriteSchemas, scaffold } from '../../config/scaffold.js';
import { hasSettings, SETTINGS_FILE, settingsFrom, type Definitions } from '../../config/settings-files.js';
import { settingsTemplate } from '../../config/settings-template.js';
import { trust, unconfirmedSettings } from '../../config/trust.js';
import { UserError } from '../../core/errors.js';
import type { AgentProfile, Settings } from '../../core/settings/settings.js';
import { bullets, code } from '../../core/text.js';
import { writeRecord } from '../../files/doc-folder.js';
import { filesToCarry } from '../../git/worktree/carry.js';
import { readyService } from '../../service-control/service-record.js';
import { StatusCache } from '../../status/status-cache.js';
import { StatusWriter } from '../../status/status-writer.js';
import type { Project } from '../project.js';
import { remoteAgents } from '../query/hosts.js';
import { openInboxIfEmpty } from './consent.js';
import { installedTeam, workingTeam } from './default-team.js';
import { encodingNotices } from './encodings.js';
import { sandboxFinding, sandboxProblem } from './sandbox.js';
import type { Finding } from './survey.js';

export interface Initialized {
  /** The path of the settings file, relative to the repository root. */
  settings: string;
  /** False if the file already existed, in which case it is unchanged. */
  created: boolean;
  agents: { id: string; adapter: string }[];
  setup: string[];
  checks: string[];
  /** The results of the search for agents, API keys and local models. */
  findings: Finding[];
}

export const NO_AGENT_HELP =
  'Install Claude Code, Kimi, OpenCode, Codex or Gemini, export an API key, or start Ollama; `swarm doctor` says how.\n' +
  `Or add any program to ${SETTINGS_FILE}:\n` +
  '  agents:\n    - { id: mine, adapter: command, command: [node, tools/agent.mjs] }';

export async function initialize(project: Project): Promise<Initialized> {
  const created = await ensureSettingsFile(project);
  await openInboxIfEmpty(project);
  const { settings } = await effectiveDefinitions(project);
  requireSomeAgent(project, settings);
  await scaffold(project.repository.root);
  await rewriteSchemas(project.repository.root);
  // If a service has run, it wrote the status files, with more information than this process has.
  if (project.records.ids().length === 0 && !readyService(project.state)) {
    await new StatusWriter(project.state, new StatusCache()).write('stopped');
  }
  const { agents, setup, checks } = settings;
  return {
    settings: SETTINGS_FILE,
    created,
    agents: agents.map(({ id, adapter }) => ({ id, adapter })),
    setup,
    checks,
    findings: await surveyOf(project, settings),
  };
}

export async function surveyOf({ repository, state }: Project, settings: Settings): Promise<Finding[]> {
  // Imported lazily: the module loads the code of every adapter, which other commands do not need.
  const { survey } = await import('./survey.js');
  // Only an agent with a custom command is started in the repository.
  const startedHere = settings.agents.filter(({ command }) => command);
  const items = [
    ...unconfirmedSettings(state, settings),
    ...(await unconfirmedInCheckout({ repository, state }, startedHere)),
  ];
  return (await Promise.all([survey(settings, repository.root, items.length === 0), sandboxFinding(settings)])).flat();
}

/**
 * The other files of `.doc/` are left to the caller, so that a command which finds no agent leaves only this one. Returns
 * true if the file had to be created. Settings that Swarm itself writes need no confirmation.
 */
export async function ensureSettingsFile({ repository, state }: Project): Promise<boolean> {
  const { root } = repository;
  if (hasSettings(root)) return false;
  const envFiles = await filesToCarry(repository, ['.env', '.env.local', '.env.test']);
  const [team, problem] = await Promise.all([workingTeam(settingsFrom(''), root), sandboxProblem()]);
  const text = settingsTemplate(team, detectCommands(root), envFiles, lockFileGenerators(root), problem === null);
  await trust(state, settingsFrom(text));
  await writeRecord(root, SETTINGS_FILE, text);
  return true;
}

/** If the settings list no agents, the installed agents are used. */
export async function effectiveDefinitions(project: Project): Promise<Definitions> {
  // The notices come first, because a wrong guess at an encoding can be the cause of an error in the file.
  for (const message of await encodingNotices(project.repository.root)) project.notice(message);
  const definitions = await project.definitions();
  const { settings } = definitions;
  return settings.agents.length > 0
    ? definitions
    : { ...definitions, settings: { ...settings, agents: await installedTeam(settings) } };
}

export async function usableDefinitions(project: Project): Promise<Definitions & { remoteProfiles: AgentProfile[] }> {
  const definitions = await effectiveDefinitions(project);
  const remoteProfiles = await remoteAgents(project, definitions.settings);
  if (remoteProfiles.length === 0) requireSomeAgent(project, definitions.settings);
  return { ...definitions, remoteProfiles };
}

export function requireSomeAgent({ repository, notice }: Project, settings: Settings): void {
  const missing = settings.agents.flatMap((agent) => {
    const found = locateProgram(agent, repository.root);
    return found?.path === null ? [`agent ${agent.id} runs ${code(found.program)}, which was not found`] : [];
  });
  if (missing.length === settings.agents.length) {
    throw new UserError(
      missing.length > 0
        ? `No agent found. In ${SETTINGS_FILE}:\n${bullets(missing)}`
        : `No agent found. ${NO_AGENT_HELP}`,
    );
  }
  for (const problem of missing) notice(`In ${SETTINGS_FILE}, ${problem}.`);
}
