// Agents defer to each other, so no prompt here says who wrote a proposal, a review or an objection.
import { openObjections } from '../core/meeting/consensus.js';
import { producesTasks, type MeetingKind } from '../core/meeting/definitions.js';
import type { MeetingBrief, Objection } from '../core/meeting/record.js';
import type { Draft } from '../core/meeting/replies.js';
import { withoutDefaults, type PlanTask } from '../core/plan/schema.js';
import { bullets, clip, code, fenced, headline, paragraphs } from '../core/text.js';
import type { Discussion, DraftRequest, ReviewRequest } from '../core/turns/requests.js';
import {
  codeList,
  commentsSection,
  describeRole,
  expectedFiles,
  howMergingWorks,
  requestFolder,
  replyLanguage,
  section,
  teamKnowledge,
} from './parts.js';
import type { SharedNotes } from './shared-notes.js';

export interface Background {
  /** The commits that have landed, as text. */
  changes: string;
  shared: SharedNotes;
}

const PURPOSE: Record<MeetingKind, string> = {
  planning: 'a planning meeting of coding agents, which must agree on how to carry out a request',
  review: 'a review meeting of coding agents, which must agree on whether the work that has landed meets the request',
  discussion: 'a meeting of coding agents, which must agree on what its agenda asks about a request',
  question: 'a meeting of coding agents, which must agree on the answer to a question',
};

const WHAT_TO_PROPOSE: Record<MeetingKind, string> = {
  planning:
    'Read the code that the request touches. Then propose an approach with your reasons, and the tasks that carry it out.',
  review:
    'Read the changed code against the request. Say what you found, and give a task for each real fault: a bug, a missed ' +
    'requirement, a missing test. Matters of taste are not faults. If the work is sound, say so and give no tasks.',
  discussion:
    'Read what bears on the request. Then say what you hold on each point of the agenda, or with no agenda on the request itself, and why.',
  question:
    'Read what bears on the question. Then give your answer with its reasons and evidence. No code will be changed.',
};

const ANSWER_OBJECTIONS =
  'Answer each open objection by its id: change the draft as it asks, or show why it is mistaken. You cannot close one; its author must be convinced.';

const READ_ONLY = 'You can read the repository in your working directory. Change nothing there.';

export function draftPrompt({ brief, member, comments }: DraftRequest, background: Background): string {
  return paragraphs(
    `You attend ${PURPOSE[brief.kind]}. ${describeRole(member)} ${READ_ONLY}`,
    subject(brief, background),
    commentsSection(comments),
    section(
      'Your draft',
      WHAT_TO_PROPOSE[brief.kind],
      'The others are writing theirs now and nobody sees another first, so say what you think yourself. Do not name yourself or your model.',
      replyLanguage(brief.context),
    ),
    goodTasks(brief, 'Leave "agent" null; the chair assigns owners.'),
  );
}

export function chairPrompt(discussion: Discussion, background: Background): string {
  const { drafts, rounds, attendees, context } = discussion;
  const last = rounds.at(-1);
  const amendments = (last?.reviews ?? []).filter(({ verdict }) => verdict === 'amend');
  const objections = openObjections(discussion).map((objection) => showObjection(objection, null));
  const owners = attendees
    .filter((member) => drafts.some(({ agent }) => agent === member.agent))
    .map(({ agent, role }) => `${agent} (${role})`);
  const hide = anonymizer(discussion);
  return paragraphs(
    `You chair ${PURPOSE[discussion.kind]}. This is round ${rounds.length + 1} of at most ${context.rules.max_rounds}. Change no file.`,
    subject(discussion, background),
    // Sorted by text, so that their order does not follow the list of owners.
    ...drafts
      .toSorted((a, b) => (a.proposal < b.proposal ? -1 : 1))
      .map((draft, index) => section(`Proposal ${index + 1}`, hide(showDraft(draft, () => null)))),
    last &&
      section(
        'The draft of the last round',
        showDraft(last.draft, ({ agent }) => agent),
      ),
    section('Amendments offered', hide(bullets(amendments.map(({ comment }) => comment)))),
    section('Open objections, weightiest first', hide(bullets(objections))),
    commentsSection(discussion.comments.filter(({ blocking }) => !blocking)),
    section(
      'Your job',
      bullets([
        'Write one draft that is complete in itself: its readers will not see the proposals. Merge what the proposals share. Where they differ, choose one on the evidence and say why; never leave the choice open.',
        ...(objections.length > 0 ? [ANSWER_OBJECTIONS] : []),
        ...(amendments.length > 0 ? ['Take in the amendments that improve the draft.'] : []),
        'Set "converged" if you expect everyone to accept it.',
      ]),
      replyLanguage(context),
    ),
    goodTasks(
      discussion,
      `Set "agent" to the owner whose role suits it, sharing the work out, or to null for whoever is free. Owners: ${owners.join(', ')}.${discussion.preferredAgent ? ` Whoever made the request would like ${discussion.preferredAgent} to do it.` : ''}`,
    ),
  );
}

export function reviewPrompt({ discussion, member, draft }: ReviewRequest, background: Background): string {
  const hide = anonymizer(discussion);
  const ownersRole = ({ agent }: PlanTask) => discussion.attendees.find((other) => other.agent === agent)?.role ?? null;
  const objections = openObjections(discussion).map((objection) => showObjection(objection, member.agent));
  const answers = draft.answers.map(({ objection, answer }) => (objection ? `${objection}: ${answer}` : answer));
  return paragraphs(
    `You attend ${PURPOSE[discussion.kind]}. ${describeRole(member)} ${READ_ONLY}`,
    subject(discussion, background),
    section(`The draft of round ${discussion.rounds.length + 1}`, hide(showDraft(draft, ownersRole))),
    section('Open objections', hide(bullets(objections))),
    section("The chair's answers", hide(bullets(answers))),
    commentsSection(discussion.comments.filter(({ blocking }) => !blocking)),
    section(
      'Your verdict',
      'Check the draft against the repository, and judge it on its merits.',
      bullets([
        '"accept": it is good enough to act on.',
        '"amend": it is good enough to act on, and your comment would improve it.',
        '"object": acting on it would be a mistake. Give the evidence, and what would settle your objection. This costs everyone another round, so keep it for real faults.',
      ]),
      'If an open objection is yours, "accept" or "amend" withdraws it. Withdraw it when it has been met, never just to agree.',
      replyLanguage(discussion.context),
    ),
  );
}

function subject(
  { kind, title, agenda, context, files, agreed, landed }: MeetingBrief,
  { changes, shared }: Background,
): string {
  const work = landed.map(({ id, prompt, summary }) =>
    `${id}: ${headline(prompt, 200)}\n${clip(summary, 1000)}`.trim(),
  );
  return paragraphs(
    section(
      kind === 'question' ? 'The question' : 'The request',
      context.request,
      requestFolder(context),
      expectedFiles(files),
    ),
    section('The state of the repository', kind !== 'review' && context.failingAtStart),
    section('The agenda', title, bullets(agenda)),
    teamKnowledge(shared),
    section('What was agreed', agreed),
    section('What has landed', bullets(work), changes && fenced(changes)),
  );
}

function goodTasks({ kind, context, landed }: MeetingBrief, owners: string): string | false {
  return (
    producesTasks(kind) &&
    section(
      'What makes good tasks',
      bullets([
        howMergingWorks(context) || 'Use as few as will do.',
        'Splitting coupled work makes it worse, and one task is often right.',
        'Each is done by an agent that was not at this meeting. Start "prompt" with a short line that can be its commit subject, then say all it needs.',
        context.leases === 'optimistic'
          ? 'List in "files" what it is expected to change. This tells its teammates, and blocks nobody.'
          : 'List in "files" all that it will change. Tasks whose files overlap run one after the other, and the rest at once.',
        'Put in "after" the tasks whose result it needs, and in "interfaces" the names and signatures that other tasks rely on.',
        `Each lands alone and must pass the checks alone, so code and its tests belong in one task.${context.checks.length > 0 ? ` These always run: ${context.checks.map(code).join(', ')}.` : ''}`,
        'Add to "checks" only shell commands that will work in this repository once the task is done.',
        ...(landed.length > 0 ? ['Give new tasks only, with new ids.'] : []),
        owners,
      ]),
      `No task may change:\n${codeList(['.doc/', ...context.protect])}`,
    )
  );
}

function showDraft({ proposal, tasks }: Draft, ownerOf: (task: PlanTask) => string | null): string {
  const shown = tasks.map((task) => JSON.stringify(withoutDefaults({ ...task, agent: ownerOf(task) })));
  return paragraphs(proposal, shown.length > 0 && `Tasks:\n${fenced(shown.join('\n'))}`);
}

function showObjection(
  { id, author, byPerson, comment, evidence, wouldSettle }: Objection,
  reader: string | null,
): string {
  const whose = byPerson ? ' (from a person, high priority)' : author === reader ? ' (yours)' : '';
  return [
    `${id}${whose}: ${comment}`,
    evidence && `Evidence: ${evidence}`,
    wouldSettle && `Would settle it: ${wouldSettle}`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** Removes the ids with which agents sign their text. An id that is a plain word stays, because it may be prose. */
function anonymizer({ attendees }: MeetingBrief): (text: string) => string {
  const ids = attendees.map(({ agent }) => agent).filter((id) => /[\d_-]/.test(id) && /\p{L}/u.test(id));
  if (ids.length === 0) return (text) => text;
  const signature = new RegExp(String.raw`(?<![\w/.-])(${ids.join('|').replaceAll('.', '\\.')})(?![\w/-]|\.\w)`, 'g');
  return (text) => text.replace(signature, 'an attendee');
}
