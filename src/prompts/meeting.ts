// Agents defer to each other, so no prompt here says who wrote a proposal, a review or an objection.
import { adoptable } from '../core/meeting/adoption.js';
import { openObjections } from '../core/meeting/consensus.js';
import { producesTasks, type MeetingKind } from '../core/meeting/definitions.js';
import type { LandedTask, MeetingBrief, Objection, RejectedPlan } from '../core/meeting/record.js';
import type { Draft } from '../core/meeting/replies.js';
import { withoutDefaults, type PlanTask } from '../core/plan/schema.js';
import { totalSlots } from '../core/settings/settings.js';
import { bullets, code, count, fenced, headline, list, paragraphs } from '../core/text.js';
import type { Discussion, DraftRequest, ReviewRequest } from '../core/turns/requests.js';
import { anonymizer } from './anonymize.js';
import {
  codeList,
  commentsSection,
  describeRole,
  expectedFiles,
  howMergingWorks,
  requestFolder,
  REQUEST_OUTRANKS_PLAN,
  replyLanguage,
  section,
  teamKnowledge,
} from './parts.js';
import type { SharedNotes } from './shared-notes.js';
import { withSharedPrefix } from './shared-prefix.js';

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
    'Read the code that the request touches, and give the tasks that carry it out. No work starts until this meeting ends, and ' +
    "each task's agent designs its own part. So keep the proposal to what no single task can get right alone, usually in " +
    'under 200 words: where the parts meet, what the request leaves open between them, and traps in the existing code.',
  review:
    'Each task was made and checked alone, so look at how they fit together: a part of the request that no task did, ' +
    "features that fail in combination, interfaces that do not match, and caveats in the authors' notes. Try what you " +
    'suspect. Give a task for each real fault, with what shows it; faults in the same code are one task. The request is the measure: a fault is not excused ' +
    'because the plan agreed on it. Matters of taste or tidiness are not faults, and each task costs another round and another review. If the work is sound, say so and give no tasks.',
  discussion:
    'Read what bears on the request. Then say what you hold on each point of the agenda, or with no agenda on the request itself, and why.',
  question:
    'Read what bears on the question. Then give your answer with its reasons and evidence. No code will be changed.',
};

const ANSWER_OBJECTIONS =
  'Answer each open objection by its id: change the draft as it asks, or show why it is mistaken. You cannot close one; its author must be convinced.';

function whatYouMayDo({ kind }: MeetingBrief): string {
  return kind === 'review'
    ? 'Your working directory is a checkout of the result. It is thrown away, so you may run things there if you have a shell.'
    : 'You can read the repository in your working directory. Change nothing there.';
}

function attendeesPrefix(brief: MeetingBrief, background: Background): string[] {
  return [`You attend ${PURPOSE[brief.kind]}. ${whatYouMayDo(brief)}`, subject(brief, background)];
}

export function draftPrompt({ brief, member, comments }: DraftRequest, background: Background): string {
  return withSharedPrefix(attendeesPrefix(brief, background), [
    describeRole(member),
    commentsSection(comments),
    section(
      'Your draft',
      WHAT_TO_PROPOSE[brief.kind],
      brief.attendees.length > 1 &&
        'The others are writing theirs now and nobody sees another first, so say what you think yourself. Do not name yourself or your model.',
      replyLanguage(brief.context),
    ),
    goodTasks(brief, 'Leave "agent" null; owners are assigned later.'),
  ]);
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
  const prefix = [`You chair ${PURPOSE[discussion.kind]}. Change no file.`, subject(discussion, background)];
  return withSharedPrefix(prefix, [
    `This is round ${rounds.length + 1} of at most ${context.rules.max_rounds}.`,
    ...adoptable(discussion)
      .slice(0, drafts.length)
      .map((draft, index) => section(`Proposal ${index + 1}`, hide(showDraft(draft, () => null)))),
    last &&
      section(
        'The draft of the last round',
        `It counts as proposal ${drafts.length + 1}.`,
        showDraft(last.draft, ({ agent }) => agent),
      ),
    section('Amendments offered', hide(bullets(amendments.map(({ comment }) => comment)))),
    section('Open objections, weightiest first', hide(bullets(objections))),
    commentsSection(discussion.comments.filter(({ blocking }) => !blocking)),
    section(
      'Your job',
      bullets([
        `Adopt the best proposal${last ? ', usually the draft of the last round,' : ''} by giving its number as "base". Its text becomes the draft, so do not retype it. Give only what differs, and leave "proposal" empty if nothing does.`,
        'Take in each real fault or better idea that only another proposal has. Readers will not see the other proposals. Where they differ, choose on the evidence; never leave the choice open.',
        'Name no attendee in your text.',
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
  ]);
}

/** `background` is null for an agent that has it from its draft, in the same conversation. */
export function reviewPrompt({ discussion, member, draft }: ReviewRequest, background: Background | null): string {
  const hide = anonymizer(discussion);
  const ownersRole = ({ agent }: PlanTask) => discussion.attendees.find((other) => other.agent === agent)?.role ?? null;
  const objections = openObjections(discussion).map((objection) => showObjection(objection, member.agent));
  const answers = draft.answers.map(({ objection, answer }) => (objection ? `${objection}: ${answer}` : answer));
  const own = [
    section(`The draft of round ${discussion.rounds.length + 1}`, hide(showDraft(draft, ownersRole))),
    section('Open objections', hide(bullets(objections))),
    section("The chair's answers", hide(bullets(answers))),
    commentsSection(discussion.comments.filter(({ blocking }) => !blocking)),
    section(
      'Your verdict',
      discussion.kind === 'question'
        ? 'Which part of the question does this draft miss, and which of its claims does the repository contradict?'
        : 'Which requirement or example of the request does this draft miss or contradict? Go through the request line by line, and quote what you find. If you find nothing, accept.',
      bullets([
        '"accept": it is good enough to act on.',
        '"amend": it is good enough to act on, and your comment would improve it.',
        '"object": it contradicts the request, or acting on it would be a mistake for another reason. Give the evidence, and what would settle your objection. This costs everyone another round, so keep it for real faults.',
      ]),
      'If an open objection is yours, "accept" or "amend" withdraws it. Withdraw it when it has been met, never just to agree.',
      replyLanguage(discussion.context),
    ),
  ];
  return background
    ? withSharedPrefix(attendeesPrefix(discussion, background), [describeRole(member), ...own])
    : paragraphs('You are still in the meeting, and the chair has written a draft.', ...own);
}

function subject(
  { kind, title, agenda, context, files, agreed, landed, rejectedPlan }: MeetingBrief,
  { changes, shared }: Background,
): string {
  return paragraphs(
    teamKnowledge(shared),
    section(
      kind === 'question' ? 'The question' : 'The request',
      context.request,
      requestFolder(context),
      expectedFiles(files),
    ),
    section('The state of the repository', kind !== 'review' && context.failingAtStart),
    section('The agenda', title, bullets(agenda)),
    section('What was agreed', agreed, agreed && REQUEST_OUTRANKS_PLAN),
    rejectedPlan && showRejected(rejectedPlan),
    section(
      'What has landed',
      landed.some(({ wasReviewed }) => wasReviewed) &&
        'An earlier review has seen the tasks that are marked as reviewed, so their diff is left out. Look only at whether the other tasks fix what it found.',
      bullets(landed.map(showLanded)),
      changes && fenced(changes),
    ),
  );
}

function showRejected({ from, reason, proposal, tasks }: RejectedPlan): string {
  return section(
    'The plan that a person has sent back',
    showDraft({ proposal: proposal ?? '', tasks }, () => null),
    `${from} said: ${reason}`,
    'None of it has been carried out. Make a whole new plan that does what they say, and keep what they did not criticise.',
  );
}

function showLanded({ id, prompt, summary, checks, findings, wasReviewed }: LandedTask): string {
  if (wasReviewed) return `${id} (reviewed): ${headline(prompt, 200)}`;
  const found = findings?.map(({ status, title }) => `${headline(title, 200)} (${status})`);
  return [
    `${id}: ${headline(prompt, 200)}`,
    checks && (checks.length > 0 ? `It passed ${list(checks.map(code), 10)}.` : 'No check was run on it.'),
    found && (found.length > 0 ? `Its verifier found: ${found.join('; ')}` : 'Its verifier found no fault.'),
    summary && `Its author's notes: ${summary}`,
  ]
    .filter(Boolean)
    .join('\n');
}

function goodTasks({ kind, context, landed }: MeetingBrief, owners: string): string | false {
  return (
    producesTasks(kind) &&
    section(
      'What makes good tasks',
      bullets([
        howMergingWorks(context) || 'Use as few as will do.',
        'Splitting coupled work makes it worse, and one task is often right.',
        `The team works on ${count(totalSlots(context.agents), 'task')} at a time, in the order of your list. Put the largest first.`,
        'Start "prompt" with a short line that can be its title. Its agent also gets the whole request and the agreed proposal, so point to the part of the request that it carries out, and do not retell it. Add only what neither says; one more sentence is usually enough.',
        REQUEST_OUTRANKS_PLAN,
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
