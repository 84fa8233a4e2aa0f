// Prepares the retry or the revert of a run that has ended.
import { SETTINGS_FILE } from '../../config/settings-files.js';
import { UserError } from '../../core/errors.js';
import { idsOf } from '../../core/ids.js';
import { planTask } from '../../core/plan/schema.js';
import { newRun, nextPass, pendingTask, type RunState } from '../../core/run/state.js';
import { pathsOutside } from '../../core/task/attempts.js';
import { headline } from '../../core/text.js';
import { changeThatReverts } from '../../git/revert.js';
import { requireUsableBranch } from '../../git/team-branch.js';
import type { Project } from '../project.js';
import { syncLandedTasks } from '../query/status.js';
import { requireTrust } from '../setup/consent.js';
import { effectiveDefinitions } from '../setup/settings.js';
import { confirmAndWarn, contextFor, loadPrerequisites, newRunId } from './context.js';
import { settingsForClass } from './policy.js';
import { requireAgents, type PreparedRun, type RetryOptions } from './submission.js';

/** A retry uses the current settings, because a change to the settings is often the fix. */
export async function prepareRetry(project: Project, record: RunState, options: RetryOptions): Promise<PreparedRun> {
  const earlier = structuredClone(record);
  await syncLandedTasks(project.repository, earlier);
  const { run: id, request, branch, priority, pass, attachments } = earlier.context;
  if (earlier.kind === 'revert') throw new UserError(`Run ${id} is a revert. Use \`swarm revert\` again instead.`);
  const { source: head, settings: allSettings, rules, remoteProfiles } = await loadPrerequisites(project);
  // If the user has switched branches since, the new branch must not be merged into the run's team branch.
  const source = head.branch === earlier.source.branch ? head : earlier.source;
  const pinned = earlier.tasks.filter((task) => task.status !== 'landed' && task.pinned).map(({ agent }) => agent);
  const needed = (earlier.tasks.length > 0 ? pinned : [earlier.agent]).filter((agent) => agent !== null);
  requireAgents(
    needed,
    idsOf([...allSettings.agents, ...remoteProfiles]),
    `${SETTINGS_FILE} no longer has an agent that run ${id} needs`,
  );
  if (earlier.kind !== 'question') await requireUsableBranch(project.repository, branch, source);

  const runClass = allSettings.models.class === 'local_privacy' ? allSettings.models.class : earlier.context.class;
  const settings = settingsForClass(allSettings, runClass, needed);
  const specifics = { ...options, run: id, request, branch, priority, attachments, class: runClass, pass: pass + 1 };
  const run = nextPass(earlier, {
    context: contextFor(project, { settings, rules, remoteProfiles }, specifics, earlier.budgetFlags),
    source,
  });
  await confirmAndWarn(project, allSettings, settings, run);
  return { run, settings };
}

/** A revert goes through a lease and the merge queue like any change, but needs no agent. */
export async function prepareRevert(project: Project, target: RunState, withChecks: boolean): Promise<PreparedRun> {
  const { repository } = project;
  const { run, branch } = target.context;
  const [{ settings, rules }, tip] = await Promise.all([
    effectiveDefinitions(project),
    repository.existingBranch(branch),
  ]);
  const source = { branch, commit: tip.commit };
  await requireUsableBranch(repository, branch, source);
  const { reverts, ...ready } = await changeThatReverts(repository, branch, run);
  if (withChecks) await requireTrust(project, settings);

  const title = `Revert "${headline(target.title, 60)}"`;
  const prompt = `${title}\n\nThis backs out run ${run}:\n${reverts.map((commit) => `This reverts commit ${commit}.`).join('\n')}`;
  const context = contextFor(
    project,
    { settings, rules, remoteProfiles: [] },
    {
      run: newRunId(project, `revert ${run}`),
      request: title,
      branch,
      priority: 'high',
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
  return { run: { ...state, tasks: [task] }, settings };
}
