import { ConflictError } from '../../core/errors.js';
import { hasEnded } from '../../core/run/state.js';
import type { RunView } from '../../core/views/run-view.js';
import type { Project } from '../project.js';
import { currentStatus } from '../query/status.js';
import { prepareFollowUp, readRevision, type ReviseOptions } from '../submit/follow-up.js';
import { startRun } from '../submit/start.js';
import type { PreparedRun } from '../submit/submission.js';
import { currentUserName } from './meetings.js';
import { Steering } from './steering.js';

/** Resolves to the id of the run that does the work: a new one, or the same one if it plans again. */
export async function revise(
  project: Project,
  run: string,
  text: string,
  options: ReviseOptions,
  start: (followUp: PreparedRun) => Promise<string> = (followUp) => startRun(project, followUp),
): Promise<string> {
  const view = await currentStatus(project, run);
  if (!hasEnded(view) && !waitsOnPlan(view)) {
    const instead = view.needs?.kind === 'question' ? 'answer' : 'comment';
    throw new ConflictError(
      `Run ${run} is still ${view.status}, and is not waiting on a plan. To speak to its agents now, use \`swarm ${instead}\`.`,
    );
  }
  const earlier = project.records.read(run);
  const revision = await readRevision(project, earlier, text, options);
  const from = revision.from ?? (await currentUserName(project));
  if (hasEnded(view)) return start(await prepareFollowUp(project, earlier, { ...revision, from }));
  await new Steering(project, run).decide('reject', revision.text, { from, need: view.needs?.id }, { replan: true });
  return run;
}

function waitsOnPlan({ needs, stage }: RunView): boolean {
  return needs?.kind === 'decision' ? stage === 'planning' : needs?.kind === 'approval' && needs.plan.length > 0;
}
