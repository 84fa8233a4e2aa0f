// What all kinds of run need before they start: the settings, a context, and the user's consent.
import { randomInt } from 'node:crypto';
import { profileOf } from '../../agents/registry.js';
import { refusedIn } from '../../config/agent-settings/confirmations.js';
import { unconfirmedAgentSettings } from '../../config/agent-settings/unconfirmed.js';
import { scaffold } from '../../config/scaffold.js';
import { SETTINGS_FILE, type Definitions } from '../../config/settings-files.js';
import type { Budget } from '../../core/budget/budget.js';
import { describeEstimate } from '../../core/budget/estimate.js';
import { UserError } from '../../core/errors.js';
import { idsOf, runId } from '../../core/ids.js';
import { contains } from '../../core/paths/overlap.js';
import type { RunContext } from '../../core/run/context.js';
import { estimateFor } from '../../core/run/estimate-cost.js';
import type { RunState } from '../../core/run/state.js';
import { sandboxIn } from '../../core/settings/sandbox-settings.js';
import { budgetIn, languageFor, type AgentProfile, type Settings } from '../../core/settings/settings.js';
import { list } from '../../core/text.js';
import { requireGitVersion } from '../../git/version.js';
import { filesToCarry } from '../../git/worktree/carry.js';
import type { Project } from '../project.js';
import { offerAgentSettings, requireTrust } from '../setup/consent.js';
import { requireSandbox } from '../setup/sandbox.js';
import { ensureSettingsFile, usableDefinitions } from '../setup/settings.js';
import { asciiWords } from './id-words.js';
import { budgetWarnings, requireSomeRoute } from './policy.js';

type Prerequisites = Definitions & { source: RunState['source']; remoteProfiles: AgentProfile[] };

export async function loadPrerequisites(project: Project): Promise<Prerequisites> {
  const [source] = await Promise.all([project.repository.head(), requireGitVersion()]);
  if (await ensureSettingsFile(project)) project.notice(`Wrote ${SETTINGS_FILE}.`);
  const definitions = await usableDefinitions(project);
  await scaffold(project.repository.root);
  return { source, ...definitions };
}

/** The prerequisites of a retry or a follow-up, which keeps the branch and the class of the earlier run. */
export async function loadPrerequisitesAfter(
  project: Project,
  earlier: RunState,
): Promise<Prerequisites & { runClass: RunContext['class'] }> {
  const prerequisites = await loadPrerequisites(project);
  const { source: head, settings } = prerequisites;
  return {
    ...prerequisites,
    // If the user has switched branches since, the new branch must not be merged into the run's team branch.
    source: head.branch === earlier.source.branch ? head : earlier.source,
    runClass: settings.models.class === 'local_privacy' ? settings.models.class : earlier.context.class,
  };
}

type RunSpecifics = Pick<RunContext, 'run' | 'request' | 'branch' | 'priority'> &
  Partial<Pick<RunContext, 'pass' | 'class' | 'attachments' | 'directory' | 'verify' | 'bestOf'>> & {
    despiteFailingChecks?: boolean;
  };

export function contextFor(
  { state }: Project,
  { settings, rules, remoteProfiles }: Pick<Definitions, 'settings' | 'rules'> & { remoteProfiles: AgentProfile[] },
  { despiteFailingChecks = false, ...specifics }: RunSpecifics,
  budgetFlags: Budget = {},
): RunContext {
  const { agents, setup, checks, failing_checks, protect, limits, language } = settings;
  return {
    project: state.project,
    pass: 1,
    class: null,
    attachments: [],
    ...specifics,
    language: languageFor(language, specifics.request),
    agents: [...agents.map(profileOf), ...(isLocalOnly(specifics) ? [] : remoteProfiles)],
    setup,
    checks,
    ifChecksFail: despiteFailingChecks && failing_checks === 'ask' ? 'warn' : failing_checks,
    failingAtStart: null,
    checkOutputs: [],
    protect,
    leases: settings.leases ?? 'exclusive',
    verify: specifics.verify ?? settings.verify ?? false,
    sandbox: sandboxIn(settings) !== null,
    generators: settings.merge.regenerate,
    limits,
    rules,
    budget: { ...budgetIn(settings), ...budgetFlags },
  };
}

/** Private work must not leave this machine, and attachments cannot be sent to other hosts. */
function isLocalOnly({ class: runClass, attachments = [] }: RunSpecifics): boolean {
  return runClass === 'local_privacy' || attachments.length > 0;
}

/** `allSettings` come from the settings file, and `runSettings` are the settings that are saved with the run. */
export async function confirmAndWarn(
  project: Project,
  allSettings: Settings,
  runSettings: Settings,
  { kind, context, tasks, agent }: RunState,
): Promise<void> {
  const named = [agent, ...tasks.flatMap((task) => (task.pinned && task.status !== 'landed' ? task.agent : []))];
  if (context.agents.length === 0 || named.some((id) => id !== null && !idsOf(context.agents).includes(id))) {
    throw new UserError(
      'Nothing was sent: a run that is private or has attachments can use the agents of this machine only.',
    );
  }
  await requireTrust(project, allSettings, await unconfirmedAgentSettings(project, runSettings.agents, context.branch));
  await offerAgentSettings(project, refusedIn(project.state, context.run));
  await Promise.all([requireSandbox(runSettings), requireSomeRoute(runSettings, context)]);
  const { repository } = project;
  const [uncommitted, carried] = await Promise.all([
    repository.uncommittedPaths(),
    filesToCarry(repository, allSettings.carry),
  ]);
  const unmatched = allSettings.carry.filter((pattern) => !carried.some((path) => contains(pattern, path)));
  const isUntested =
    kind !== 'question' && allSettings.checks.length === 0 && tasks.every(({ checks }) => checks.length === 0);
  const notices = [
    uncommitted.length > 0 &&
      `Agents won't see your uncommitted changes (${list(uncommitted, 3)}): they start from your last commit. Your files are left as they are.`,
    unmatched.length > 0 && `carry: no file that git leaves untracked matches ${list(unmatched)}.`,
    isUntested && `No checks are set in ${SETTINGS_FILE}, so work can land untested.`,
    context.class === 'local_privacy' &&
      `This run is local_privacy: only local models, and ${list(runSettings.agents.map(({ id }) => id))}.`,
    (context.bestOf ?? 1) > 1 && bestOfCost(project, context, tasks),
    ...budgetWarnings(runSettings, context.budget),
  ];
  for (const notice of notices) if (notice) project.notice(notice);
}

function bestOfCost({ records }: Project, context: RunContext, tasks: RunState['tasks']): string {
  const amount = Math.max(1, tasks.filter(({ status }) => status !== 'landed').length);
  const estimate = describeEstimate(estimateFor(context, amount, records.all()));
  return `Best of ${context.bestOf ?? 1}: each candidate is made and then verified. ${estimate}`;
}

/** No vowels or look-alike characters, so that an id spells no word and is easy to type. */
const ID_CHARACTERS = 'bcdfghjkmnpqrstvwxz23456789';

export async function newRunId({ records }: Project, title: string): Promise<string> {
  const words = await asciiWords(title);
  for (;;) {
    const id = runId(
      words,
      Array.from({ length: 4 }, () => ID_CHARACTERS.charAt(randomInt(ID_CHARACTERS.length))).join(''),
    );
    if (!records.exists(id)) return id;
  }
}
