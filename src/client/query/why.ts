import { readFile } from 'node:fs/promises';
import { join, relative, resolve } from 'node:path';
import { UserError } from '../../core/errors.js';
import { TRAILER } from '../../core/landing/commit-message.js';
import { nameSchema } from '../../core/validation/fields.js';
import type { Finding } from '../../core/verify/findings.js';
import { blame, listCommits, type CommitInfo } from '../../git/history.js';
import type { Repository } from '../../git/repository.js';
import { parseProvenance, provenanceOf, provenancePath, type Provenance } from '../../records/report/provenance.js';
import type { Project } from '../project.js';
import { teamBranchOf } from './diff.js';

const MAX_COMMITS = 20;

export interface WhyOptions {
  line?: number;
  /** Search only this branch. By default, the checkout is searched first and then the team branch. */
  branch?: string;
}

/** One commit, and everything that is known about its origin. */
export interface Reason {
  commit: string;
  subject: string;
  author: string;
  date: string;
  /** The team branch, if the commit is only there so far. */
  only_on: string | null;
  /** `run`, `task` and `agent` are null for a commit that Swarm did not land. */
  run: string | null;
  task: string | null;
  agent: string | null;
  /**
   * The next four fields are null in that case too, and if the run's record is neither on this machine nor committed.
   */
  request: string | null;
  origin: Provenance['origin'];
  prompt: string | null;
  summary: string | null;
  /** What a verifier found in the change. */
  findings: Finding[];
  /** The meeting that agreed on the task, followed by the earlier meetings. */
  meetings: Provenance['meetings'];
}

export interface Why {
  path: string;
  line: number | null;
  /** The text of the line, or null for a whole file. */
  text: string | null;
  /** Newest first. Empty for a line that is not committed. */
  reasons: Reason[];
}

/** `given` is an absolute path, or a path relative to the repository root. */
export async function why(project: Project, given: string, { line, branch }: WhyOptions): Promise<Why> {
  const { repository } = project;
  const path = relative(repository.root, resolve(repository.root, given.replaceAll('\\', '/'))) || '.';
  if (path.split('/')[0] === '..') throw new UserError(`${given} is outside the repository.`);
  if (line !== undefined && !(Number.isSafeInteger(line) && line > 0)) throw new UserError('Lines are counted from 1.');

  const team = branch ?? (await teamBranchOf(project).catch(() => null));
  const tip = team === null ? undefined : (await repository.existingBranch(team)).commit;
  const { text, commits } = await (line === undefined ? commitsOfFile : commitsOfLine)(repository, {
    path,
    line: line ?? 0,
    tip,
    hasCheckout: branch === undefined,
  });
  const reasons = commits.map(async (commit) => ({
    ...(await reasonFor(project, commit)),
    only_on: (await repository.isAncestor(commit.commit, 'HEAD')) ? null : team,
  }));
  return { path, line: line ?? null, text, reasons: await Promise.all(reasons) };
}

interface SearchTarget {
  path: string;
  line: number;
  tip: string | undefined;
  hasCheckout: boolean;
}
type CommitSearch = Promise<{ text: string | null; commits: CommitInfo[] }>;

async function commitsOfFile(repository: Repository, { path, tip, hasCheckout }: SearchTarget): CommitSearch {
  const revisions = [...(hasCheckout ? ['HEAD'] : []), ...(tip ? [tip] : [])];
  const log = (...options: string[]) => listCommits(repository, [...options, '--topo-order', ...revisions, '--', path]);
  const landed = await log(`--max-count=${MAX_COMMITS}`, `--grep=^${TRAILER.run}: `);
  const commits = landed.length > 0 ? landed : await log('--max-count=1');
  if (commits.length === 0) throw new UserError(`No commit has ${path}.`);
  return { text: null, commits };
}

/** If Swarm did not land the checkout's line, the team branch may have changed it. That change is listed first. */
async function commitsOfLine(repository: Repository, { path, line, tip, hasCheckout }: SearchTarget): CommitSearch {
  const blameAt = async (revision?: string) => {
    const found = await blame(repository, path, line, revision);
    return (
      found && {
        text: found.text,
        commits: found.commit ? await listCommits(repository, ['--max-count=1', found.commit, '--']) : [],
      }
    );
  };
  const inCheckout = hasCheckout ? await blameAt() : undefined;
  const onTeamBranch = tip && !inCheckout?.commits[0]?.run ? await blameAt(tip) : undefined;
  const [change] = onTeamBranch?.commits ?? [];
  const isAhead = change?.run && !(await repository.isAncestor(change.commit, 'HEAD'));
  if (inCheckout && onTeamBranch && isAhead) {
    return { text: onTeamBranch.text, commits: [...onTeamBranch.commits, ...inCheckout.commits] };
  }
  const found = inCheckout ?? onTeamBranch;
  if (!found) throw new UserError(`Git knows no line ${line} of ${path}.`);
  return found;
}

async function reasonFor(
  project: Project,
  { run, task: id, agent, ...commit }: CommitInfo,
): Promise<Omit<Reason, 'only_on'>> {
  const provenance = nameSchema.safeParse(run).success ? await provenanceFor(project, run) : undefined;
  const task = provenance?.tasks.find((each) => each.id === id);
  const meetings = provenance?.meetings ?? [];
  const upTo = meetings.findIndex((meeting) => meeting.id === task?.meeting);
  return {
    ...commit,
    ...{ run: run || null, task: id || null, agent: agent || null },
    request: provenance?.request ?? null,
    origin: provenance?.origin ?? null,
    prompt: task?.prompt ?? null,
    summary: task?.summary ?? null,
    findings: task?.findings ?? [],
    meetings: (upTo < 0 ? meetings : meetings.slice(0, upTo + 1)).filter(({ proposal }) => proposal !== null).reverse(),
  };
}

async function provenanceFor({ records, repository }: Project, run: string): Promise<Provenance | undefined> {
  if (records.exists(run)) return provenanceOf(records.read(run));
  return parseProvenance(await readFile(join(repository.root, provenancePath(run)), 'utf8').catch(() => ''));
}
