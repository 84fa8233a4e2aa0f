// Everything that can be wrong with a run is found here, before the service or any agent starts.
import { randomInt } from 'node:crypto';
import { basename, resolve } from 'node:path';
import * as z from 'zod';
import { profileOf } from '../agents/registry.js';
import { pathsOutside } from '../core/attempts.js';
import { describeProblem, UserError } from '../core/errors.js';
import { listOf, mapping, nonEmptyText, orNull, pathSchema } from '../core/fields.js';
import { idsOf, runId } from '../core/ids.js';
import { MAX_REQUEST_BYTES } from '../core/limits.js';
import { planTask, type PlanTask } from '../core/plan/schema.js';
import { writtenPriority, type Priority } from '../core/priority.js';
import { problemsIn } from '../core/problems.js';
import { newRun, nextPass, pendingTask, type RunContext, type RunKind, type RunState } from '../core/run.js';
import { languageFor, type Settings } from '../core/settings.js';
import { unknownName } from '../core/suggest.js';
import { count, headline, list } from '../core/text.js';
import { changeThatReverts } from '../git/revert.js';
import { defaultTeamBranch, requireUsableBranch } from '../git/team-branch.js';
import { requireGitVersion } from '../git/version.js';
import { readPlan, readRules, SETTINGS_FILE } from '../store/settings-files.js';
import type { Project } from './project.js';
import { effectiveSettings, ensureSettingsFile, requireTrust, usableSettings } from './settings.js';

export interface SubmitOptions {
  /** What to do, in words. With `plan` it is only background for the agents. */
  request?: string;
  /** The path of a plan file. */
  plan?: string;
  priority?: Priority;
  /** The files that the request, or each task that names none, will change. */
  files?: string[];
  /** The agent for the request, or for each task that names none. */
  agent?: string;
  branch?: string;
  approvePlan?: boolean;
}

export interface MeetOptions {
  question: string;
  /** Who attends. The default is every agent. */
  agents?: string[];
}

/** A run that is ready to start, and the settings that it will keep. */
export interface Prepared {
  run: RunState;
  settings: Settings;
}

const submitSchema = mapping({
  request: z.string().default(''),
  plan: orNull(nonEmptyText),
  priority: writtenPriority.default('medium'),
  files: listOf(pathSchema),
  agent: orNull(nonEmptyText),
  branch: orNull(nonEmptyText),
  approvePlan: z.boolean().default(false),
});

export async function prepareSubmission(project: Project, given: SubmitOptions): Promise<Prepared> {
  const parsed = submitSchema.safeParse(given, { reportInput: true });
  if (!parsed.success) throw new UserError(problemsIn(parsed.error).map(describeProblem).join('\n'));
  const { plan, priority, files, agent, approvePlan } = parsed.data;
  const request = plan && parsed.data.request === '' ? '' : requireText(parsed.data.request, 'request');

  const { source, settings } = await groundwork(project);
  const agents = idsOf(settings.agents);
  requireAgents(agent ? [agent] : [], agents, '--agent');
  const planned = plan ? await readPlan(resolve(plan), plan, agents) : [];
  const tasks = planned.map((task) => ({
    ...task,
    agent: task.agent ?? agent,
    files: task.files.length > 0 ? task.files : files,
  }));
  const branch = parsed.data.branch ?? defaultTeamBranch(source);
  await requireUsableBranch(project.repository, branch, source);

  const title = request ? headline(request) : titleOf(plan ?? '', tasks);
  const context = await contextFor(project, settings, {
    run: newId(project, request || basename(plan ?? '').replace(/\.\w+$/, '')),
    request,
    branch,
    priority,
  });
  await confirmAndWarn(project, settings, plan ? 'plan' : 'request', tasks);
  const run = newRun({ kind: plan ? 'plan' : 'request', title, context, source, submittedAt: Date.now() });
  return { run: { ...run, files, agent, approvePlan, tasks: tasks.map(pendingTask) }, settings };
}

export async function prepareMeeting(
  project: Project,
  { question, agents: invited = [] }: MeetOptions,
): Promise<Prepared> {
  const request = requireText(question, 'question');
  const { source, settings: all } = await groundwork(project);
  requireAgents(invited, idsOf(all.agents), '--agent');
  const settings = { ...all, agents: all.agents.filter(({ id }) => invited.length === 0 || invited.includes(id)) };
  const context = await contextFor(project, settings, {
    run: newId(project, request),
    request,
    branch: defaultTeamBranch(source),
    priority: 'medium',
  });
  await confirmAndWarn(project, all, 'question', []);
  return {
    run: newRun({ kind: 'question', title: headline(request), context, source, submittedAt: Date.now() }),
    settings,
  };
}

/** A retry takes the settings as they are now, since fixing them is often the cure. */
export async function prepareRetry(project: Project, earlier: RunState): Promise<Prepared> {
  const { run, request, branch, priority, pass } = earlier.context;
  if (earlier.kind === 'revert') throw new UserError(`Run ${run} is a revert. Use \`swarm revert\` again instead.`);
  const { source: head, settings } = await groundwork(project);
  // Having gone to another branch meanwhile must not merge that branch into the run's.
  const source = head.branch === earlier.source.branch ? head : earlier.source;
  const remaining = earlier.tasks.filter(({ status }) => status !== 'landed');
  const needed = [earlier.tasks.length > 0 ? null : earlier.agent, ...remaining.map(({ agent }) => agent)].filter(
    (agent) => agent !== null,
  );
  requireAgents(needed, idsOf(settings.agents), `${SETTINGS_FILE} no longer has an agent that run ${run} needs`);
  if (earlier.kind !== 'question') await requireUsableBranch(project.repository, branch, source);

  const context = { ...(await contextFor(project, settings, { run, request, branch, priority })), pass: pass + 1 };
  await confirmAndWarn(project, settings, earlier.kind, remaining);
  return { run: nextPass(earlier, { context, source }), settings };
}

/** A revert goes through a lease and the merge queue like any change, but needs no agent. */
export async function prepareRevert(project: Project, target: RunState, withChecks: boolean): Promise<Prepared> {
  const { repository } = project;
  const { run, branch } = target.context;
  const [settings, tip] = await Promise.all([effectiveSettings(repository.root), repository.existingBranch(branch)]);
  const source = { branch, commit: tip.commit };
  await requireUsableBranch(repository, branch, source);
  const { reverts, ...ready } = await changeThatReverts(repository, branch, run);
  if (withChecks) await requireTrust(project, settings);

  const title = `Revert "${headline(target.title, 60)}"`;
  const prompt = `${title}\n\nThis backs out run ${run}:\n${reverts.map((commit) => `This reverts commit ${commit}.`).join('\n')}`;
  const context = await contextFor(project, settings, {
    run: newId(project, `revert ${run}`),
    request: title,
    branch,
    priority: 'high',
  });
  const task = { ...pendingTask(planTask({ id: 'revert', prompt, files: pathsOutside([], ready.paths) })), ready };
  const state = newRun({
    kind: 'revert',
    title,
    context: withChecks ? context : { ...context, checks: [] },
    source,
    submittedAt: Date.now(),
  });
  return { run: { ...state, tasks: [task] }, settings };
}

async function groundwork(project: Project): Promise<{ source: RunState['source']; settings: Settings }> {
  const [source] = await Promise.all([project.repository.head(), requireGitVersion()]);
  if (await ensureSettingsFile(project)) project.notice(`Wrote ${SETTINGS_FILE}.`);
  return { source, settings: await usableSettings(project) };
}

async function contextFor(
  { state, repository }: Project,
  { agents, setup, checks, protect, limits, language }: Settings,
  particulars: Pick<RunContext, 'run' | 'request' | 'branch' | 'priority'>,
): Promise<RunContext> {
  return {
    project: state.project,
    ...particulars,
    pass: 1,
    language: languageFor(language, particulars.request),
    agents: agents.map(profileOf),
    setup,
    checks,
    protect,
    limits,
    rules: await readRules(repository.root),
  };
}

async function confirmAndWarn(
  project: Project,
  settings: Settings,
  kind: RunKind,
  tasks: readonly PlanTask[],
): Promise<void> {
  await requireTrust(project, settings);
  const uncommitted = await project.repository.uncommittedPaths();
  if (uncommitted.length > 0) {
    project.notice(
      `Agents won't see your uncommitted changes (${list(uncommitted, 3)}): they start from your last commit. Your files are left as they are.`,
    );
  }
  if (kind !== 'question' && settings.checks.length === 0 && tasks.every(({ checks }) => checks.length === 0)) {
    project.notice(`No checks are set in ${SETTINGS_FILE}, so work can land untested.`);
  }
}

function requireText(text: string, what: string): string {
  const bytes = Buffer.byteLength(text);
  if (bytes > MAX_REQUEST_BYTES) {
    throw new UserError(
      `The ${what} is longer than the limit of 256 KB. Commit the details as a file, and name that file.`,
    );
  }
  if (text.trim() === '') throw new UserError(`The ${what} is empty. Say what you want, in quotes.`);
  return text.trim();
}

function requireAgents(names: readonly string[], known: readonly string[], place: string): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UserError(`${place}: ${unknownName('agent', unknown, known)}`);
}

function titleOf(planFile: string, tasks: readonly PlanTask[]): string {
  const [first] = tasks;
  return headline(first && tasks.length === 1 ? first.prompt : `${basename(planFile)}: ${count(tasks.length, 'task')}`);
}

/** Without vowels and look-alikes, so that an id spells nothing and is easy to type. */
const ID_CHARACTERS = 'bcdfghjkmnpqrstvwxz23456789';

function newId({ records }: Project, title: string): string {
  for (;;) {
    const id = runId(
      title,
      Array.from({ length: 4 }, () => ID_CHARACTERS.charAt(randomInt(ID_CHARACTERS.length))).join(''),
    );
    if (!records.exists(id)) return id;
  }
}
