// Prepares the run that revises a run which has ended.
import * as z from 'zod';
import { NO_USAGE } from '../../core/budget/usage.js';
import { UserError } from '../../core/errors.js';
import { idsOf, ONLY_TASK } from '../../core/ids.js';
import { teamByRule } from '../../core/meeting/roles.js';
import { planTask } from '../../core/plan/schema.js';
import { recordRejection } from '../../core/run/replan.js';
import { newRun, nextPass, pendingTask, type RunState, type RunTask } from '../../core/run/state.js';
import { stagesOfRun } from '../../core/stages/definitions.js';
import type { EarlierRun } from '../../core/task/task.js';
import { clip, headline, paragraphs } from '../../core/text.js';
import { mapping, nonEmptyText, orNull } from '../../core/validation/fields.js';
import { parseOrThrow } from '../../core/validation/problems.js';
import { TeamBranch } from '../../delivery/team-branch.js';
import { changedPaths } from '../../git/commits.js';
import { showCommits } from '../../git/history.js';
import { branchRef } from '../../git/repository.js';
import { Secrets } from '../../models/secrets.js';
import type { Project } from '../project.js';
import { confirmAndWarn, contextFor, loadPrerequisitesAfter, newRunId } from './context.js';
import { describeLineComments, lineCommentsSchema, type LineComment } from './line-comments.js';
import { settingsForClass } from './policy.js';
import { requireText, type PreparedRun, type RetryOptions } from './submission.js';

const MAX_REPLIES_CHARACTERS = 20_000;

export interface ReviseOptions extends RetryOptions {
  comments?: LineComment[];
  /** The name of the person who asks. The default is git's `user.name`. */
  from?: string;
}

const optionsSchema = mapping({
  comments: lineCommentsSchema,
  from: orNull(nonEmptyText),
  despiteFailingChecks: z.boolean().default(false),
});

/** The revision as one text, with keys removed. */
export interface Revision extends z.infer<typeof optionsSchema> {
  text: string;
  title: string;
}

export async function readRevision(
  project: Project,
  earlier: RunState,
  text: string,
  given: ReviseOptions,
): Promise<Revision> {
  const comments = given.comments?.map((comment) => ({ ...comment, path: project.paths.ofFile(comment.path) }));
  const options = parseOrThrow(optionsSchema, { ...given, comments });
  const { run, branch } = earlier.context;
  const places = [
    ...(isPresent(earlier) ? [branchRef(branch)] : []),
    ...(await workOf(project, earlier)).reverse(),
    'HEAD',
  ];
  const lines = await describeLineComments(project.repository, places, options.comments);
  const { redact } = new Secrets(project.records.settings(run));
  const whole = requireText(redact(project.paths.inText(paragraphs(text.trim(), lines))), 'text');
  return { ...options, text: whole, title: headline(redact(text.trim() || (options.comments[0]?.content ?? ''))) };
}

/** `from` is the person who asks. */
export async function prepareFollowUp(
  project: Project,
  earlier: RunState,
  revision: Revision & { from: string },
): Promise<PreparedRun> {
  const { run: follows, branch, priority, directory } = earlier.context;
  if (earlier.kind === 'revert') throw new UserError(`Run ${follows} is a revert. Use \`swarm submit\` instead.`);
  const { source, runClass, settings: allSettings, ...definitions } = await loadPrerequisitesAfter(project, earlier);
  const { rules, workflow, remoteProfiles } = definitions;
  await new TeamBranch(project, branch).requireUsable(source);

  const settings = settingsForClass(allSettings, runClass, []);
  const plan = earlier.tasks.every(({ progress }) => progress.startedAt === null) ? earlier.rejectedPlan : undefined;
  const { verifyFlag, budgetFlags } = earlier;
  const specifics = {
    ...{ run: await newRunId(project, revision.title), request: plan ? earlier.context.request : revision.text },
    ...{ branch, directory, class: runClass, verify: verifyFlag, despiteFailingChecks: revision.despiteFailingChecks },
    priority: priority === 'urgent' ? ('high' as const) : priority,
  };
  const context = contextFor(project, { settings, rules, remoteProfiles }, specifics, budgetFlags);
  const common = { context, source, follows, origin: null, verifyFlag, budgetFlags, submittedAt: Date.now() };

  let run: RunState;
  if (plan) {
    // Its plan was rejected, so there is no work to revise. The follow-up plans again.
    const unused = { meetings: [], heardAtMeetings: [], overhead: NO_USAGE, time: undefined };
    run = { ...nextPass(structuredClone(earlier), common), ...unused };
    recordRejection(run, { ...plan, from: revision.from, reason: revision.text }, Date.now());
  } else {
    const revised = await taskToRevise(project, earlier, revision.comments);
    const agent = idsOf(context.agents).find((id) => id === revised?.progress.agent) ?? null;
    const members = context.agents.filter(({ id }) => agent === null || id === agent).slice(0, 1);
    run = newRun({
      ...{ ...common, kind: 'request', title: revision.title, planned: true },
      stages: stagesOfRun(workflow, { hasPlan: true, isUrgent: false, approvePlan: false }),
      team: teamByRule(members, rules.roles, 'a follow-up goes to the author of the work'),
      tasks: [pendingTask(planTask({ id: ONLY_TASK, prompt: promptOf(revision), agent }))],
      earlierRun: await describeEarlierRun(project, earlier, revised),
    });
  }
  await confirmAndWarn(project, allSettings, settings, run);
  return { run, settings };
}

/** A task is named after the first line of its prompt. Comments on lines start with a place, so the title goes first. */
function promptOf({ text, title }: Revision): string {
  return headline(text) === title ? text : paragraphs(title, text);
}

/** The task that changed most of the commented files. Of equals, it is the one that ended last. */
async function taskToRevise(
  { repository }: Project,
  { tasks }: RunState,
  comments: readonly LineComment[],
): Promise<RunTask | undefined> {
  const commits = comments.length > 0 ? tasks.flatMap(({ progress }) => progress.commit ?? []) : [];
  const changed = commits.length > 1 ? await changedPaths(repository, commits).catch(() => null) : null;
  const score = ({ progress }: RunTask) =>
    comments.filter(({ path }) => changed?.get(progress.commit ?? '')?.has(path)).length;
  return tasks
    .filter(({ progress }) => progress.agent !== null)
    .toSorted((a, b) => score(a) - score(b) || (a.progress.endedAt ?? 0) - (b.progress.endedAt ?? 0))
    .at(-1);
}

async function describeEarlierRun(
  project: Project,
  earlier: RunState,
  revised: RunTask | undefined,
): Promise<EarlierRun> {
  const { context, tasks, meetings, earlierRun, kind } = earlier;
  const request = context.request || paragraphs(...tasks.map(({ id, prompt }) => `${id}: ${prompt}`));
  const replies = tasks.map(({ id, progress: { summary, error, findings = [] } }) =>
    paragraphs(
      tasks.length > 1 && `Task ${id}:`,
      summary,
      error && `It did not land: ${error}`,
      ...findings.map(({ status, title }) => status === 'open' && `A verifier's finding is still open: ${title}`),
    ),
  );
  return {
    run: context.run,
    task: revised?.id ?? null,
    requests: [...(earlierRun?.requests ?? []), clip(request, MAX_REPLIES_CHARACTERS)],
    replies: clip(paragraphs(kind === 'question' && meetings.at(-1)?.proposal, ...replies), MAX_REPLIES_CHARACTERS),
    diff: await showCommits(project.repository, await workOf(project, earlier)),
    isPresent: isPresent(earlier),
  };
}

/** The commits that the run landed or saved, as far as git still has them. Oldest first. */
async function workOf({ repository }: Project, { tasks }: RunState): Promise<string[]> {
  const names = tasks
    .toSorted((a, b) => (a.progress.endedAt ?? 0) - (b.progress.endedAt ?? 0))
    .flatMap(({ progress: { commit, ref } }) => commit ?? ref ?? []);
  return (await Promise.all(names.map((name) => repository.commitOf(name)))).filter((commit) => commit !== undefined);
}

function isPresent({ tasks, delivery = 'pending' }: RunState): boolean {
  return tasks.every(({ status }) => status === 'landed') && (delivery === 'pending' || delivery === 'applied');
}
