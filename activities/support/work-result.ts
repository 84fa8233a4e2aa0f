// Turns a finished turn and its saved files into the change that may land.
import { inUseRefs, workName } from '../../src/core/ids.js';
import { NamedPaths } from '../../src/core/paths/named.js';
import { splitOffQuestion } from '../../src/core/summary/reply.js';
import { answersRequest } from '../../src/core/task/questions.js';
import type { TaskBrief } from '../../src/core/task/task.js';
import { clip, clipStart, unique } from '../../src/core/text.js';
import type { TurnFailure } from '../../src/core/turns/failures.js';
import type { TurnOutcome, WorkRequest, WorkResult } from '../../src/core/turns/requests.js';
import { addedText, landablePart, outwardLinks, withConflictMarkers } from '../../src/git/differences.js';
import { updateRefs } from '../../src/git/refs.js';
import { testsWeakenedBy } from '../../src/git/weakened-tests.js';
import type { HeldBack, UnsavedTurn } from '../../src/git/worktree/notes.js';
import type { Snapshot } from '../../src/git/worktree/snapshot.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import { Secrets } from '../../src/models/secrets.js';
import type { Dependencies } from '../dependencies.js';
import { describeHeldBack, describeWeakenedTests } from './work-notes.js';

const MAX_SUMMARY_CHARACTERS = 16_000;
const MAX_QUESTION_CHARACTERS = 4000;

/** A finished turn, with the commit and the conflicts that it started from. */
export interface Finished {
  turn: TurnOutcome;
  base: string;
  conflicts: string[];
  /** The ids of the comments that the agent was given. */
  heard?: string[];
  /** The question that it asked with the team's tool. */
  question?: string | null;
}

export function namesOf({
  context,
  task,
  filesFromText,
}: TaskBrief): Pick<UnsavedTurn, 'declared' | 'text' | 'directory'> {
  return { declared: filesFromText ? [] : task.files, text: task.prompt, directory: context.directory ?? '' };
}

export async function resultOf(
  { repository, settingsOf }: Dependencies,
  request: Pick<WorkRequest, 'brief' | 'attempt' | 'conflicted' | 'sent' | 'mayAsk'>,
  { turn, conflicts, heard, question: asked }: Finished,
  { saved, ref, worktree }: { saved: Snapshot; ref: string; worktree: Worktree },
): Promise<WorkResult> {
  const { context, task } = request.brief;
  const named = new NamedPaths(namesOf(request.brief));
  const links = (await outwardLinks(repository, saved.differences)).filter((path) => !named.names(path));
  const protect = [...context.protect, ...worktree.notes.carried, ...links];
  const { change, withheld } = await landablePart(repository, saved, protect);
  // No other ref keeps this commit from `git gc` while it waits to land.
  const isOwnCommit = change.commit !== saved.commit && change.commit !== saved.base;
  if (isOwnCommit && !request.sent) {
    await updateRefs(repository, [{ ref: `${inUseRefs(context.run)}/${workName(request.brief)}`, to: change.commit }]);
  }

  const heldBack = [...worktree.notes.heldBack, ...links.map((path): HeldBack => ({ path, why: 'link', keptIn: ref }))];
  const onlyAdds = saved.differences.every(({ oldMode }) => Number(oldMode) === 0) && request.attempt === 1;
  const weakened = onlyAdds ? [] : await testsWeakenedBy(repository, change, request.attempt > 1 ? ref : null);
  const conflicted = unique([...request.conflicted, ...conflicts]);
  const secrets = new Secrets(settingsOf(context.run));
  // All that is saved goes to the remote, and not only what may land.
  const outgoing = request.sent ? { ...change, commit: saved.commit } : change;
  const { reply, question } = request.mayAsk ? splitOffQuestion(turn.reply) : { reply: turn.reply, question: null };
  const changedNothing = saved.commit === saved.base;
  const isAnswer = !turn.failure && changedNothing && answersRequest(request.brief, reply);
  const gaveUp = changedNothing && !isAnswer && !task.no_change && !asked && !question;
  return {
    failure: turn.failure ?? (gaveUp ? blockedFailure(turn) : null),
    summary: clipStart(reply.trim(), MAX_SUMMARY_CHARACTERS),
    question: turn.failure ? null : clip(secrets.redact(asked ?? question ?? ''), MAX_QUESTION_CHARACTERS) || null,
    heard: turn.failure ? [] : heard,
    isAnswer,
    trail: turn.trail,
    usage: turn.usage,
    session: turn.session,
    change: { ...change, paths: change.paths.map(secrets.redact) },
    saved: changedNothing ? null : saved.commit,
    leaks: secrets.isEmpty ? [] : secrets.foundIn(await addedText(repository, outgoing)),
    withheld: unique([...withheld, ...heldBack.filter(({ why }) => why !== 'ignored').map(({ path }) => path)]),
    notes: [...describeHeldBack(task.id, heldBack), ...describeWeakenedTests(task.id, weakened)].map(secrets.redact),
    conflicted,
    unresolved: await withConflictMarkers(repository, change, conflicted),
  };
}

/** An agent that the sandbox has stopped often ends its turn normally, and only explains why it did nothing. */
function blockedFailure({ blockedBy }: TurnOutcome): TurnFailure | null {
  return blockedBy ? { kind: 'unusable', reason: ['could not do the task', blockedBy].join('\n'), output: '' } : null;
}
