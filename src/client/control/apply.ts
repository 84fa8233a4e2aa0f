import { usersBranchOf } from '../../delivery/branch-pair.js';
import { noteApplied } from '../../delivery/refresh.js';
import { TeamBranch } from '../../delivery/team-branch.js';
import { applyBranch, type Applied } from '../../git/apply.js';
import { updateRefs } from '../../git/refs.js';
import { baseRef } from '../../git/sync/past-tips.js';
import type { Project } from '../project.js';

/** Merges the work on a team branch that the user has not taken yet into their checkout. */
export async function apply(project: Project, name: string): Promise<Applied> {
  const { repository } = project;
  const branch = new TeamBranch(project, name);
  try {
    const tip = await branch.unappliedWork();
    const applied = await applyBranch(branch.committer, name, tip);
    const [{ branch: into }, team] = await Promise.all([repository.head(), repository.branch(name)]);
    // With this record, a later reset is noticed even if git keeps no reflog.
    if (into !== null && into === usersBranchOf(project, name) && team?.commit === tip && applied.commits > 0) {
      await updateRefs(repository, [{ ref: baseRef(name, into), to: tip }]);
    }
    await noteApplied(project, name, into);
    return applied;
  } finally {
    branch.notes.forEach(project.notice);
  }
}

/** Returns a commit with the work on a team branch that the user has not taken yet, and tells them of any change. */
export async function unappliedWork(project: Project, name: string): Promise<string> {
  const branch = new TeamBranch(project, name);
  const tip = await branch.unappliedWork();
  branch.notes.forEach(project.notice);
  return tip;
}
