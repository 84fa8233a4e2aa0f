import { ConflictError } from '../../core/errors.js';
import { hasEnded } from '../../core/run/state.js';
import { list, unique } from '../../core/text.js';
import { usersBranchOf } from '../../delivery/branch-pair.js';
import { recordOf } from '../../delivery/carry-rules.js';
import { offerEverything, offerOneRun, type Offer, type OfferRequest } from '../../delivery/offer.js';
import { noteApplied } from '../../delivery/refresh.js';
import { TeamBranch } from '../../delivery/team-branch.js';
import { fastForward, refusalToOverwrite, type Applied } from '../../git/apply.js';
import { changedPaths, runsOf } from '../../git/commits.js';
import { differences } from '../../git/differences.js';
import { updateRefs } from '../../git/refs.js';
import { branchRef } from '../../git/repository.js';
import { baseRef } from '../../git/sync/past-tips.js';
import type { Project } from '../project.js';
import { statusOf } from '../query/status.js';

export interface ApplyOptions {
  run?: string;
  branch?: string;
  /** Take the work of `run` and no other's. */
  only?: boolean;
}

export interface ApplyPreview {
  branch: string;
  into: string;
  /** In the order in which their work landed. */
  runs: { run: string; title: string; commits: number }[];
  /** The number of commits that belong to no run, such as the user's own commits on the team branch. */
  other_commits: number;
  files: string[];
  /** The message with which `apply` would refuse, or null. */
  blocked: string | null;
}

/** Brings work on a team branch that the user has not taken yet into their checkout. */
export async function apply(project: Project, name: string, options: ApplyOptions): Promise<Applied> {
  const { repository } = project;
  const only = runToTakeAlone(project, options);
  const [branch, head] = [new TeamBranch(project, name), await repository.head()];
  try {
    const offer = await offerFor(project, { branch, head, isPreview: false }, only);
    const { commits, tip, outcome, merged } = offer;
    if ('blocked' in outcome) throw new ConflictError(outcome.blocked);
    await fastForward(repository, name, outcome.commit);
    if (merged.length > 0) {
      project.notice(`Swarm parted this run from other work in ${list(merged)}. No check has run on the result.`);
    }
    if (commits.length > 0 && head.branch !== null && head.branch === usersBranchOf(project, name)) {
      // With either record, a later reset is noticed even if git keeps no reflog.
      if (await repository.isAncestor(tip, branchRef(name))) {
        await updateRefs(repository, [{ ref: baseRef(name, head.branch), to: tip }]);
      } else if (only !== undefined) await branch.unappliedWork();
    }
    await noteApplied(project, name, head.branch, only);
    const into = head.branch ?? 'HEAD';
    return { branch: name, into, commit: outcome.commit, commits: commits.length, runs: runsOf(commits) };
  } finally {
    branch.notes.forEach(project.notice);
  }
}

export async function previewApply(project: Project, name: string, options: ApplyOptions): Promise<ApplyPreview> {
  const { repository } = project;
  const only = runToTakeAlone(project, options);
  const [branch, head] = [new TeamBranch(project, name), await repository.head()];
  const { commits, outcome } = await offerFor(project, { branch, head, isPreview: true }, only);
  const paths =
    'blocked' in outcome
      ? [
          ...(
            await changedPaths(
              repository,
              commits.map(({ id }) => id),
            )
          ).values(),
        ].flatMap((each) => [...each])
      : (await differences(repository, head.commit, outcome.commit)).map(({ path }) => path);
  const files = unique(paths).sort();
  return {
    branch: name,
    into: head.branch ?? 'HEAD',
    runs: runsOf(commits).map((run) => ({
      run,
      title: recordOf(project, run)?.title ?? run,
      commits: commits.filter(({ tasks }) => tasks.some((task) => task.run === run)).length,
    })),
    other_commits: commits.filter(({ tasks }) => tasks.length === 0).length,
    files,
    blocked: 'blocked' in outcome ? outcome.blocked : await refusalToOverwrite(repository, name, files),
  };
}

/** Returns a commit with the work on a team branch that the user has not taken yet, and tells them of any change. */
export async function unappliedWork(project: Project, name: string): Promise<string> {
  const branch = new TeamBranch(project, name);
  const tip = await branch.unappliedWork();
  branch.notes.forEach(project.notice);
  return tip;
}

function runToTakeAlone({ records }: Project, { run, only }: ApplyOptions): string | undefined {
  return only && run !== undefined ? records.resolve(run) : undefined;
}

async function offerFor(
  project: Project,
  rest: Omit<OfferRequest, 'stores'>,
  only: string | undefined,
): Promise<Offer> {
  const request = { ...rest, stores: project };
  if (only === undefined) return offerEverything(request);
  const view = await statusOf(project, project.records.read(only));
  if (hasEnded(view)) return offerOneRun(request, only);
  // The rest of a live run may still repair what it has landed, so this part is not yet the run's work.
  const blocked = `Run ${only} is still ${view.status}. Wait for it, or cancel it first.`;
  return { ...(await offerOneRun({ ...request, isPreview: true }, only)), outcome: { blocked } };
}
