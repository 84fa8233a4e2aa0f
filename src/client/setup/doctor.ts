import { execa } from 'execa';
import { confirmAgentSettings } from '../../config/agent-settings/confirmations.js';
import { unconfirmedAgentSettings } from '../../config/agent-settings/unconfirmed.js';
import { readEditableFiles } from '../../config/editable-files.js';
import { lockFileGenerators } from '../../config/lock-files.js';
import { hasSettings, SETTINGS_FILE } from '../../config/settings-files.js';
import { trust, unconfirmedSettings } from '../../config/trust.js';
import { UserError } from '../../core/errors.js';
import { generatorOf } from '../../core/merge/generated-files.js';
import { budgetIn, type Settings } from '../../core/settings/settings.js';
import { bullets, headline } from '../../core/text.js';
import { TeamBranch } from '../../delivery/team-branch.js';
import { defaultTeamBranch } from '../../git/team-branch.js';
import { requireGitVersion } from '../../git/version.js';
import { readyService } from '../../service-control/service-record.js';
import { findTemporal, TEMPORAL_VERSION } from '../../temporal/binary.js';
import { externalAddress } from '../../temporal/endpoint.js';
import { Project } from '../project.js';
import { budgetWarnings } from '../submit/policy.js';
import { encodingNotices } from './encodings.js';
import { effectiveDefinitions, NO_AGENT_HELP, surveyOf } from './settings.js';
import type { Finding } from './survey.js';

/** Checks everything that a run needs. Calls no model, starts no service, and also works outside a repository. */
export async function doctor(directory = '.', { yes = false } = {}): Promise<Finding[]> {
  const findings: Finding[] = [];
  async function check<T>(
    name: string,
    inspect: () => Promise<T>,
    describe: (found: T) => string,
  ): Promise<T | undefined> {
    try {
      const found = await inspect();
      findings.push({ name, status: 'ok', detail: describe(found) });
      return found;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      findings.push({ name, status: 'problem', detail: error.message });
      return undefined;
    }
  }

  findings.push(nodeFinding());
  await check('git', requireGitVersion, String);
  await check('temporal', describeTemporal, String);
  const project = await check(
    'repository',
    () => Project.open({ directory }),
    ({ repository }) => repository.root,
  );
  if (!project) return findings;

  const { root } = project.repository;
  await check('team branch', () => teamBranch(project), String);
  const readAll = async () => (await effectiveDefinitions(project)).settings;
  const settings = await check('settings', readAll, () =>
    hasSettings(root) ? SETTINGS_FILE : 'none yet; `swarm init` writes them',
  );
  if (settings && yes) await trust(project.state, settings);
  if (settings) findings.push(...(await agentSettingsFindings(project, settings, yes)));
  if (settings?.agents.length === 0) {
    findings.push({ name: 'agents', status: 'problem', detail: `No agent found. ${NO_AGENT_HELP}` });
  }
  if (settings) findings.push(...(await surveyOf(project, settings)), ...settingsFindings(project, settings));

  const fileProblems = settings ? (await readEditableFiles(project.state)).problems : [];
  for (const detail of [...fileProblems, ...(await encodingNotices(root))]) {
    findings.push({ name: 'files', status: 'warning', detail });
  }
  const service = readyService(project.state);
  const detail = service
    ? `running, pid ${service.service.pid}; ${service.endpoint.ui ?? service.endpoint.address}`
    : 'not running; it starts when needed';
  return [
    ...findings,
    { name: 'service', status: 'ok', detail },
    { name: 'state', status: 'ok', detail: project.state.path },
    ...worktreeFindings(project),
  ];
}

async function agentSettingsFindings(project: Project, { agents }: Settings, yes: boolean): Promise<Finding[]> {
  const items = await unconfirmedAgentSettings(project, agents);
  if (items.length === 0) return [];
  if (yes) confirmAgentSettings(project.state, items);
  const detail = `These settings of the agents can run code. They will be shown for confirmation before the next run:\n${bullets(items)}`;
  return yes ? [] : [{ name: 'settings', status: 'warning', detail }];
}

function worktreeFindings({ state }: Project): Finding[] {
  if (/\s/.test(state.worktrees)) {
    const detail = `${state.worktrees} has a space, which breaks some build tools. Set SWARM_HOME to a path without one.`;
    return [{ name: 'worktrees', status: 'warning', detail }];
  }
  const isInStateFolder = state.worktrees === state.file('worktrees');
  return isInStateFolder ? [] : [{ name: 'worktrees', status: 'ok', detail: state.worktrees }];
}

function nodeFinding(): Finding {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  const isOld = major * 1000 + minor < 20_020;
  return {
    name: 'node',
    status: isOld ? 'problem' : 'ok',
    detail: `${process.versions.node}${isOld ? '; Swarm needs 20.20 or later' : ''}`,
  };
}

async function describeTemporal(): Promise<string> {
  const address = externalAddress();
  if (address !== null) return `your own server at ${address}`;
  const binary = findTemporal();
  if (binary === null) return `not fetched yet; the first run fetches ${TEMPORAL_VERSION}`;
  const { failed, stdout } = await execa(binary, ['--version'], { reject: false, timeout: 20_000 });
  if (failed) throw new UserError(`${binary} does not run. Delete it, or set SWARM_TEMPORAL_BIN to one that does.`);
  return `${headline(stdout)} at ${binary}`;
}

async function teamBranch(project: Project): Promise<string> {
  const head = await project.repository.head();
  await new TeamBranch(project, defaultTeamBranch(head)).requireUsable(head);
  return defaultTeamBranch(head);
}

/** What `init` would write for a new project. */
function newerDefaults(root: string, { leases, merge, verify, limits }: Settings): string[] {
  if (!hasSettings(root)) return [];
  const missing = Object.entries(lockFileGenerators(root)).filter(
    ([path]) => leases !== 'exclusive' && !generatorOf(merge.regenerate, path),
  );
  return [
    ...(leases === null
      ? [
          `Tasks that share a file wait for each other. Add \`leases: optimistic\` to ${SETTINGS_FILE} to let them work in parallel, or \`leases: exclusive\` to keep this.`,
        ]
      : []),
    ...(verify === null
      ? [
          `No second agent tries the changes. Add \`verify: true\` to ${SETTINGS_FILE} for that, or \`verify: false\` to keep this.`,
        ]
      : []),
    ...(verify && limits.reviewers === null
      ? [
          'The whole team reviews work that has been verified already. To save those turns, add `limits: { reviewers: 1, reviews: 1 }`.',
        ]
      : []),
    ...missing.map(
      ([path, command]) =>
        `A conflict in ${path} needs an agent. To avoid that, add \`merge: { regenerate: { ${path}: ${command} } }\`.`,
    ),
  ];
}

function settingsFindings({ state, repository }: Project, settings: Settings): Finding[] {
  const needsConfirming = unconfirmedSettings(state, settings).length > 0;
  const warnings = [
    ...(needsConfirming
      ? ['Its commands and providers were not tried. They will be shown for confirmation before the next run.']
      : []),
    ...budgetWarnings(settings, budgetIn(settings)),
    ...newerDefaults(repository.root, settings),
  ];
  return [
    settings.checks.length > 0
      ? { name: 'checks', status: 'ok', detail: settings.checks.join('; ') }
      : {
          name: 'checks',
          status: 'warning',
          detail: `none, so work can land untested; add "checks" to ${SETTINGS_FILE}`,
        },
    ...warnings.map((detail): Finding => ({ name: 'settings', status: 'warning', detail })),
  ];
}
