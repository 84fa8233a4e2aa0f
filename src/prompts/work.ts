import { describePaths } from '../core/leases/lease-table.js';
import { generatorOf } from '../core/merge/generated-files.js';
import { WHOLE_REPOSITORY } from '../core/paths/normalize.js';
import type { AttemptFailure, Handover, TaskBrief, Teammate } from '../core/task/task.js';
import { bullets, clip, code, fenced, list, paragraphs, unique } from '../core/text.js';
import type { WorkRequest } from '../core/turns/requests.js';
import type { LostUpdate } from '../git/lost-updates.js';
import {
  codeList,
  describeRole,
  REQUEST_OUTRANKS_PLAN,
  replyLanguage,
  requestFolder,
  section,
  teamKnowledge,
} from './parts.js';
import { earlierRunSection, personSections, replyForm } from './person.js';
import type { SharedNotes } from './shared-notes.js';
import { withSharedPrefix } from './shared-prefix.js';
import { findingsSection } from './verify.js';

const MAX_DEPENDENCIES = 30;
const MAX_LOST_UPDATES = 20;

/** What is in the worktree, and in the team's notes, as the turn starts. */
export interface Situation {
  shared: SharedNotes;
  hasEarlierWork: boolean;
  conflicts: string[];
  lostUpdates: LostUpdate[];
  teammates: Teammate[];
  /** The subjects of the repository's latest commits. */
  recentSubjects: string[];
  /** The commit with the work of the pass before `swarm retry`. */
  failedWork: string | null;
}

/**
 * Every attempt gets the whole prompt, since a session can be lost and another agent can take over. Only a turn that
 * `followsMeeting`, in the same conversation, already has the request and the team's notes.
 */
export function workPrompt(workRequest: WorkRequest, situation: Situation, followsMeeting = false): string {
  const { context, task, team, agreed, earlierRun } = workRequest.brief;
  const member = team.find(({ agent }) => agent === workRequest.agent) ?? { role: 'developer', focus: [] };
  const isPart = context.request !== task.prompt;
  const prefix = [
    followsMeeting
      ? `You are done with the meeting, and now carry out one of its tasks, so you may change files. They may have changed since you read them. ${REQUEST_OUTRANKS_PLAN}`
      : 'You are one of a team of coding agents on this repository. What all of them are told comes first, and then your own task.',
    !followsMeeting && teamKnowledge(situation.shared),
    !followsMeeting && isPart && section('The request', context.request, agreed && REQUEST_OUTRANKS_PLAN),
    section('What the meeting decided', agreed, agreed && !isPart && REQUEST_OUTRANKS_PLAN),
  ];
  return withSharedPrefix(prefix, [
    `Your name is ${workRequest.agent}. ${describeRole(member)}`,
    earlierRunSection(earlierRun),
    section(
      `Your task: ${task.id}`,
      task.prompt,
      requestFolder(context),
      task.interfaces.length > 0 &&
        `Other work relies on these interfaces. Keep them exactly:\n${bullets(task.interfaces)}`,
      task.no_change && 'This task may be done without changing any file.',
    ),
    currentState(workRequest, situation),
    findingsSection(workRequest.findings ?? []),
    dependencies(workRequest.brief),
    personSections(workRequest),
    files(workRequest),
    teammatesSection(situation.teammates),
    howItIsChecked(workRequest.brief),
    section(
      'When you finish',
      'Leave your changes in the working directory. Do not commit, switch branches or push: Swarm commits for you. ' +
        'Any process that you leave running is ended.',
      replyForm(workRequest, situation.recentSubjects),
      replyLanguage(context),
    ),
  ]);
}

function currentState(
  { attempt, freeTurns = 0, setback, handover, brief, base }: WorkRequest,
  { hasEarlierWork, conflicts, lostUpdates, failedWork }: Situation,
): string {
  const { context, earlierFailure } = brief;
  const generators = unique(conflicts.flatMap((path) => generatorOf(context.generators ?? {}, path) ?? []));
  return section(
    'Where things stand',
    earlierFailure && `An earlier run of this task did not land:\n${fenced(earlierFailure.error)}`,
    failedWork && `You start afresh. To see what was tried then, run ${code(`git show ${failedWork}`)}.`,
    setback &&
      !['findings', 'comments', 'takeover'].includes(setback.kind) &&
      (setback.isCollision
        ? describeCollision(setback)
        : `This is attempt ${attempt - freeTurns} of ${context.limits.attempts}. ${describeAttemptFailure(setback)}`),
    setback?.kind === 'takeover' && `${setback.reason}. Keep their edits, and finish the task.`,
    handover && describeHandover(handover),
    hasEarlierWork &&
      `The work so far is in the working directory, uncommitted${base ? '' : `, on top of the newest ${context.branch}`}. Go on from it.`,
    conflicts.length > 0 &&
      `It conflicts with what others have landed in these files:\n${codeList(conflicts)}\n` +
        'In each conflict the first side is theirs and the second is yours. Keep the intent of both, and remove the markers.',
    generators.length > 0 &&
      `Do not merge generated files by hand. The settings make them again with:\n${codeList(generators)}`,
    lostUpdates.length > 0 && describeLostUpdates(lostUpdates),
  );
}

function describeCollision({ reason, output, log }: AttemptFailure): string {
  return paragraphs(
    `Your change met the work of a teammate, which has landed first: ${reason}. ` +
      'Adapt your change so that both work. Do not undo theirs, and do not weaken or delete a test.',
    describeOutput(output, log),
  );
}

function describeLostUpdates(lostUpdates: readonly LostUpdate[]): string {
  const places = lostUpdates.flatMap(({ path, places }) =>
    places.map(({ base, ours }) => `In ${code(path)}:\n${fenced(clip(base, 300))}\nbecame\n${fenced(clip(ours, 300))}`),
  );
  return paragraphs(
    'You and a teammate replaced the same text. Where you both wrote the same, there are no conflict markers, and the file ' +
      'has the edit only once. If each of you meant to make it, as when you both raise a counter or a version, make yours ' +
      'again on top of theirs. If once is enough, leave it.',
    ...places.slice(0, MAX_LOST_UPDATES),
  );
}

function describeHandover({ from, reason, trail }: Handover): string {
  return paragraphs(
    `You take over from ${from}, which ${reason}.`,
    trail.trim() && `The last that it said and did:\n${fenced(trail)}`,
  );
}

function describeAttemptFailure({ kind, reason, output, log }: AttemptFailure): string {
  const advice = {
    agent: 'Pick up where it stopped.',
    no_change: 'The task is done only when files have changed.',
    conflict: '',
    findings: '',
    comments: '',
    takeover: '',
    secret: 'Take it out, and read it from the environment instead.',
    check: 'Find the cause and fix it. Do not weaken or delete a test to make it pass.',
  }[kind];
  return paragraphs(`The last one did not land: ${reason}. ${advice}`.trim(), describeOutput(output, log));
}

function describeOutput(output: string, log: AttemptFailure['log']): string {
  return paragraphs(output.trim() && `Its output:\n${fenced(output)}`, log && `The whole output is in ${log}`);
}

function dependencies({ dependencies: done }: TaskBrief): string {
  const lines = done
    .slice(-MAX_DEPENDENCIES)
    .map(({ id, title, commit, summary }) =>
      `${id}${commit ? ` (commit ${commit.slice(0, 10)})` : ''}: ${title}\n${clip(summary, 2000)}`.trim(),
    );
  return section(
    'What the tasks before yours did',
    lines.length > 0 && `Their work is already in your files.\n${bullets(lines)}`,
  );
}

function teammatesSection(teammates: readonly Teammate[]): string {
  const lines = teammates.map(({ title, paths, isExclusive }) => {
    if (isExclusive) {
      return `${title}\nIt holds ${describePaths(paths)}. A change of yours there waits until it has landed.`;
    }
    return paths.includes(WHOLE_REPOSITORY) ? title : `${title}\nIt is expected to change ${list(paths, 10)}.`;
  });
  return section(
    'What your teammates are working on',
    lines.length > 0 && `These tasks are not yours. Their work is not in your files yet.\n${bullets(lines)}`,
  );
}

function files({ paths, isOptimistic, brief }: WorkRequest): string {
  const named = paths.includes(WHOLE_REPOSITORY) ? null : codeList(paths);
  const leased =
    named === null
      ? 'You may change any file.'
      : `These are yours to change:\n${named}\n` +
        'Read whatever you like. Change other files only if the task needs it: teammates may be working on them, and your work then waits for theirs.';
  const unleased = paragraphs(
    named !== null && `The task is expected to change:\n${named}`,
    'You may change any file that the task needs, and teammates may be changing the same files. Additions merge well, even ' +
      'in one line. So do not reformat, reorder or rename what the task does not require.',
  );
  return section(
    'Your files',
    isOptimistic ? unleased : leased,
    `Changes to these never land:\n${codeList(['.doc/', ...brief.context.protect])}`,
  );
}

function howItIsChecked({ context, task }: TaskBrief): string {
  const checks = unique([...context.checks, ...task.checks]);
  return section(
    'How it will be checked',
    checks.length > 0
      ? `Your change is merged with the newest ${context.branch}, and lands only if these then exit 0. Run them once before you finish, and until then only the tests of your change.\n${codeList(checks)}`
      : 'No check is configured, so what you write lands as it is. Test it yourself.',
    context.verify &&
      'Another agent then searches your change for faults, and you get what it proves. So write the simplest code that does all ' +
        'that the request says, test that, and hand it over. Do not fuzz it, and do not hunt for rare cases yourself.',
    context.failingAtStart,
  );
}
