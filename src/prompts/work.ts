import { WHOLE_REPOSITORY } from '../core/paths/normalize.js';
import type { AttemptFailure, Handover, TaskBrief } from '../core/task/task.js';
import { bullets, clip, code, fenced, paragraphs, unique } from '../core/text.js';
import type { WorkRequest } from '../core/turns/requests.js';
import {
  codeList,
  describeRole,
  commentsSection,
  replyLanguage,
  requestFolder,
  section,
  teamKnowledge,
} from './parts.js';
import type { SharedNotes } from './shared-notes.js';

const MAX_DEPENDENCIES = 30;

/** What is in the worktree, and in the team's notes, as the turn starts. */
export interface Situation {
  shared: SharedNotes;
  hasEarlierWork: boolean;
  conflicts: string[];
  /** The commit with the work of the pass before `swarm retry`. */
  failedWork: string | null;
}

/** Every attempt gets the whole prompt, since a session can be lost and another agent can take over. */
export function workPrompt(workRequest: WorkRequest, situation: Situation): string {
  const { context, task, team, agreed, comments } = workRequest.brief;
  const member = team.find(({ agent }) => agent === workRequest.agent) ?? { role: 'developer', focus: [] };
  return paragraphs(
    `You are ${workRequest.agent}, one of a team of coding agents on this repository. ${describeRole(member)} ` +
      'Nobody is there to answer questions: where something is unclear, make the sensible choice and say so in your reply.',
    section(
      `Your task: ${task.id}`,
      task.prompt,
      requestFolder(context),
      task.interfaces.length > 0 &&
        `Other work relies on these interfaces. Keep them exactly:\n${bullets(task.interfaces)}`,
      task.no_change && 'This task may be done without changing any file.',
    ),
    currentState(workRequest, situation),
    context.request !== task.prompt && section('The request that it is part of', context.request),
    section('What the meeting decided', agreed),
    teamKnowledge(situation.shared),
    dependencies(workRequest.brief),
    commentsSection(comments),
    files(workRequest),
    howItIsChecked(workRequest.brief),
    section(
      'When you finish',
      'Leave your changes in the working directory. Do not commit, switch branches or push: Swarm commits for you. ' +
        'Any process that you leave running is ended.',
      'Once the work is done, reply with a few sentences on what you changed and what the tasks after yours should know.',
      replyLanguage(context),
    ),
  );
}

function currentState(
  { attempt, setback, handover, brief }: WorkRequest,
  { hasEarlierWork, conflicts, failedWork }: Situation,
): string {
  const { context, earlierFailure } = brief;
  return section(
    'Where things stand',
    earlierFailure && `An earlier run of this task did not land:\n${fenced(earlierFailure.error)}`,
    failedWork && `You start afresh. To see what was tried then, run ${code(`git show ${failedWork}`)}.`,
    setback && `This is attempt ${attempt} of ${context.limits.attempts}. ${describeAttemptFailure(setback)}`,
    handover && describeHandover(handover),
    hasEarlierWork &&
      `The work so far is in the working directory, uncommitted, on top of the newest ${context.branch}. Go on from it.`,
    conflicts.length > 0 &&
      `It conflicts with what others have landed in these files:\n${codeList(conflicts)}\n` +
        'In each conflict the first side is theirs and the second is yours. Keep the intent of both, and remove the markers.',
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
    secret: 'Take it out, and read it from the environment instead.',
    check: 'Find the cause and fix it. Do not weaken or delete a test to make it pass.',
  }[kind];
  return paragraphs(
    `The last one did not land: ${reason}. ${advice}`.trim(),
    output.trim() && `Its output:\n${fenced(output)}`,
    log && `The whole output is in ${log}`,
  );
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

function files({ paths, brief }: WorkRequest): string {
  return section(
    'Your files',
    paths.includes(WHOLE_REPOSITORY)
      ? 'You may change any file.'
      : `These are yours to change:\n${codeList(paths)}\n` +
          'Read whatever you like. Change other files only if the task needs it: teammates may be working on them, and your work then waits for theirs.',
    `Changes to these never land:\n${codeList(['.doc/', ...brief.context.protect])}`,
  );
}

function howItIsChecked({ context, task }: TaskBrief): string {
  const checks = unique([...context.checks, ...task.checks]);
  return section(
    'How it will be checked',
    checks.length > 0
      ? `Your change is merged with the newest ${context.branch}, and lands only if these then exit 0. Run them before you finish.\n${codeList(checks)}`
      : 'No check is configured, so what you write lands as it is. Test it yourself.',
    context.failingAtStart,
  );
}
