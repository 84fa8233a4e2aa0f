import type { RunState } from '../../core/run/state.js';
import { discardRun, type Discarded } from '../../delivery/discard.js';
import { TeamBranch } from '../../delivery/team-branch.js';
import type { Project } from '../project.js';

/** Takes an ended run's unapplied work off its team branch, and tells the user of any other change to the branch. */
export async function discard(project: Project, record: RunState): Promise<Discarded> {
  const branch = new TeamBranch(project, record.context.branch);
  try {
    return await discardRun(project, branch, record);
  } finally {
    branch.notes.forEach(project.notice);
  }
}
