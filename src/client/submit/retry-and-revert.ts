// Prepares the retry or the revert of a run that has ended.
import { SETTINGS_FILE } from '../../config/settings-files.js';
import { ConflictError, UserError } from '../../core/errors.js';
import { discardedRef, idsOf, inUseRefs } from '../../core/ids.js';
import { revertMessage } from '../../core/landing/commit-message.js';
import { isChangelog } from '../../core/merge/changelog.js';
import { planTask } from '../../core/plan/schema.js';
import { newRun, nextPass, pendingTask, type RunState } from '../../core/run/state.js';
import { pathsOutside } from '../../core/task/lease-terms.js';
import { headline } from '../../core/text.js';
import { isDiscarded } from '../../delivery/discard.js';
import { TeamBranch } from '../../delivery/team-branch.js';
import { landedIn } from '../../git/history.js';
import { updateRefs } from '../../git/refs.js';
import { branchRef } from '../../git/repository.js';
import { changeThatReverts } from '../../git/revert.js';
import { requireMovableBranch } from '../../git/team-branch.js';
import { unappliedWork } from '../control/apply.js';
import type { Project } from '../project.js';
import { commitsOffBranch } from '../query/diff.js';
import { syncLandedTasks } from '../query/status.js';
import { requireTrust } from '../setup/consent.js';
import { effectiveDefinitions } from '../setup/settings.js';
import { confirmAndWarn, contextFor, loadPrerequisitesAfter, newRunId } from './context.js';
import { settingsForClass } from './policy.js';
import { startRun } from './start.js';
import { requireAgents, type PreparedRun, type RetryOptions } from './submission.js';

/** Resolves to the run's id. */
export async function retry(project: Project, ended: RunState, options: RetryOptions): Promise<string> {
  const record = await setAsideWhatNoLongerFits(project, ended);
  if (record.status !== 'completed') return startRun(project, await prepareRetry(project, record, options));
  project.notice(`Run ${record.context.run} is complete, so there is nothing to retry.`);
  return record.context.run;
}

/** Syncs the team branch if the run's work still waits there, and returns the run as it then stands. */
async function setAsideWhatNoLongerFits(project: Project, record: RunState): Promise<RunState> {
  const { run, branch: name } = record.context;
  const team = record.delivery === 'pending' ? await project.repository.branch(name) : undefined;
  if (!team || team.worktree) return record;
  const branch = new TeamBranch(project, name, run);
  await branch.sync(record.source);
  branch.notes.forEach(project.notice);
  return project.records.read(run);
}

/** A retry uses the current settings, because a change to the settings is often the fix. */
async function prepareRetry(project: Project, record: RunState, options: RetryOptions): Promise<PreparedRun> {
  const earlier = structuredClone(record);
  await syncLandedTasks(project.repository, earlier);
  const { run: id, request, branch, priority, pass, attachments, directory } = earlier.context;
  if (earlier.kind === 'revert') throw new UserError(`Run ${id} is a revert. Use \`swarm revert\` again instead.`);
  await refuseIfDiscarded(project, id);
  const { source, runClass, settings: allSettings, ...definitions } = await loadPrerequisitesAfter(project, earlier);
  const { rules, remoteProfiles } = definitions;
  const pinned = earlier.tasks.filter((task) => task.status !== 'landed' && task.pinned).map(({ agent }) => agent);
  const needed = (earlier.tasks.length > 0 ? pinned : [earlier.agent]).filter((agent) => agent !== null);
  requireAgents(
    needed,
    idsOf([...allSettings.agents, ...remoteProfiles]),
    `${SETTINGS_FILE} no longer has an agent that run ${id} needs`,
  );
  if (earlier.kind !== 'question') await new TeamBranch(project, branch).requireUsable(source);

  const settings = settingsForClass(allSettings, runClass, needed);
  const specifics = {
    ...options,
    run: id,
    request,
    branch,
    priority,
    attachments,
    directory,
    class: runClass,
    pass: pass + 1,
    verify: earlier.verifyFlag,
    bestOf: earlier.context.bestOf,
  };
  const run = nextPass(earlier, {
    context: contextFor(project, { settings, rules, remoteProfiles }, specifics, earlier.budgetFlags),
    source,
  });
  await confirmAndWarn(project, allSettings, settings, run);
  return { run, settings };
}

/** The remaining tasks were planned on top of the work that is gone. */
async function refuseIfDiscarded(project: Project, run: string): Promise<void> {
  if (!(await isDiscarded(project, run))) return;
  throw new ConflictError(
    `Run ${run} was discarded, so it cannot be retried. Submit it again, or take its work back from ${discardedRef(run)} first.`,
  );
}

/** A revert goes through a lease and the merge queue like any change, but needs no agent. */
export async function prepareRevert(project: Project, target: RunState, withChecks: boolean): Promise<PreparedRun> {
  const { repository } = project;
  const { run, branch } = target.context;
  const [{ settings, rules }] = await Promise.all([
    effectiveDefinitions(project),
    requireMovableBranch(repository, branch),
  ]);
  await unappliedWork(project, branch);
  const isChecked = withChecks && settings.checks.length > 0;
  const mayUndoInsertions = (path: string) => settings.leases === 'optimistic' && (isChecked || isChangelog(path));
  const squashed = await squashedCommits(project, run);
  const { reverts, ...ready } = await changeThatReverts(repository, branch, run, squashed, mayUndoInsertions);
  const source = { branch, commit: ready.base };
  if (withChecks) await requireTrust(project, settings);

  const title = `Revert "${headline(target.title, 60)}"`;
  const prompt = revertMessage(title, run, reverts);
  const context = contextFor(
    project,
    { settings, rules, remoteProfiles: [] },
    {
      run: await newRunId(project, `revert ${run}`),
      request: title,
      branch,
      priority: 'high',
      verify: false,
    },
  );
  const task = { ...pendingTask(planTask({ id: 'revert', prompt, files: pathsOutside([], ready.paths) })), ready };
  const state = newRun({
    kind: 'revert',
    title,
    context: withChecks ? context : { ...context, checks: [] },
    source,
    submittedAt: Date.now(),
  });
  await updateRefs(repository, [{ ref: `${inUseRefs(context.run)}/${task.id}`, to: ready.commit }]);
  return { run: { ...state, tasks: [task] }, settings };
}

/** The commits of a run that the user took, but that the team branch does not have under their own trailers. */
async function squashedCommits({ repository, records }: Project, run: string): Promise<string[]> {
  const record = records.read(run);
  const squashed = Object.entries(records.delivery(run)?.tasks ?? {}).flatMap(([id, { takenAs }]) =>
    takenAs ? id : [],
  );
  if (squashed.length === 0) return [];
  const onBranch = await landedIn(repository, branchRef(record.context.branch));
  const commits = await commitsOffBranch(repository, record, onBranch);
  return commits.filter(({ task }) => squashed.includes(task)).map(({ commit }) => commit);
}
