import { Document, isSeq } from 'yaml';
import { fillTemplate } from '../../config/minutes-template.js';
import { openObjections, weigh } from '../../core/meeting/consensus.js';
import type { MeetingRecord, Round } from '../../core/meeting/record.js';
import type { Draft } from '../../core/meeting/replies.js';
import { proposedTasks, resultOf } from '../../core/meeting/result.js';
import type { PlanTask } from '../../core/plan/schema.js';
import { bullets, clip, code, headline, paragraphs, printable, quoted, unique } from '../../core/text.js';
import { describePerson, type Person } from '../../core/views/people.js';
import { translate } from '../../i18n/translate.js';
import { table } from '../markdown.js';
import { MINUTES_LABELS, type MinutesLabels } from './labels.js';

/** Everything that an agent or person wrote is quoted, so none of it can be mistaken for a heading of the minutes. */
export function renderMinutes(meeting: MeetingRecord, template: string, people: readonly Person[]): string {
  const labels = MINUTES_LABELS[meeting.context.language];
  const { id, name, kind, title, agenda, context } = meeting;
  const body = fillTemplate(template, {
    id,
    run: context.run,
    date: new Date(meeting.openedAt).toISOString().slice(0, 10),
    title: headline(title ?? (name === kind ? labels.title[kind] : `${labels.title[kind]}: ${name}`), 200),
    request: quoted(clip(context.request, 4000)),
    agenda: agenda.length > 0 ? `## ${labels.agenda}\n\n${bullets(agenda)}` : '',
    attendees_heading: labels.attendees,
    attendees: bullets([...attendees(meeting, labels), ...peopleAt(meeting, people, labels)]),
    discussion_heading: labels.discussion,
    discussion: paragraphs(
      `### ${labels.drafts}`,
      ...meeting.drafts.map((draft) => speech(`${draft.agent} (${timeOfDay(draft.at)})`, withTasks(draft))),
      commentsAfterRound(0, meeting, labels),
      ...meeting.rounds.flatMap((round) => [
        renderRound(round, meeting, labels),
        commentsAfterRound(round.number, meeting, labels),
      ]),
    ),
    conclusion_heading: labels.conclusion,
    conclusion: conclusion(meeting, labels),
    contributions_heading: labels.contributions,
    contributions: contributions(meeting, labels),
    actions_heading: labels.actions,
    actions: actionItems(meeting, labels) || labels.none,
  });
  return `${printable(paragraphs(frontMatter(meeting), body))}\n`;
}

function frontMatter({ id, openedAt, attendees, rounds, outcome, context }: MeetingRecord): string {
  const document = new Document({
    meeting_id: id,
    date: new Date(openedAt).toISOString().slice(0, 10),
    attendees: attendees.map(({ agent }) => agent),
    consensus_type: 'collaborative',
    iterations: rounds.length,
    outcome: outcome ?? 'cancelled',
    run: context.run,
    format_version: 1,
  });
  const names = document.get('attendees');
  if (isSeq(names)) names.flow = true;
  return `---\n${document.toString({ flowCollectionPadding: false, lineWidth: 0 })}---`;
}

function attendees(meeting: MeetingRecord, labels: MinutesLabels): string[] {
  return meeting.attendees.map(({ agent, role, weight, reason }) => {
    const absence = meeting.absent.find((each) => each.agent === agent);
    const remark = absence ? `**${labels.absent}**: ${reasonFor(absence.reason, meeting)}` : reasonFor(reason, meeting);
    const shownWeight = Number.isInteger(weight) ? weight.toFixed(1) : weight;
    return `${code(agent)} (${labels.weight}: ${shownWeight}), ${role}${remark && `; ${remark}`}`;
  });
}

function peopleAt(
  { guests, comments, decision, absent }: MeetingRecord,
  people: readonly Person[],
  labels: MinutesLabels,
): string[] {
  return unique([...guests, ...comments.map(({ from }) => from), ...(decision ? [decision.from] : [])]).map((id) => {
    const person = people.find((each) => each.id === id);
    const tag = person || !guests.includes(id) ? '[HUMAN]' : `[${labels.guest}]`;
    const remarks = [
      person && describePerson(person),
      absent.some(({ agent }) => agent === id) && `**${labels.absent}**`,
    ];
    return `${code(headline(id))} ${tag} ${remarks.filter(Boolean).join('; ')}`.trimEnd();
  });
}

function renderRound(
  { number, draft, chairFailure, reviews, absent }: Round,
  meeting: MeetingRecord,
  labels: MinutesLabels,
): string {
  const answers = draft.answers.map(
    ({ objection, answer }) => `**${`${labels.answer} ${objection}`.trim()}**: ${answer}`,
  );
  return paragraphs(
    `### ${labels.round(number)}`,
    chairFailure !== null && `${labels.noChair}: ${reasonFor(chairFailure, meeting)}`,
    speech(labels.chair, paragraphs(withTasks(draft), ...answers)),
    chairFailure === null && labels.converged(draft.converged),
    ...reviews.map(({ agent, at, verdict, comment, evidence, would_settle }) =>
      speech(
        `${agent} (${timeOfDay(at)})`,
        paragraphs(`**${labels.verdict[verdict]}**`, argument(comment, evidence, would_settle, labels)),
      ),
    ),
    ...absent.map(({ agent, reason }) => `**${agent}**: ${labels.absent} (${reasonFor(reason, meeting)})`),
    ...meeting.objections
      .filter(({ settledIn }) => settledIn === number)
      .map(({ id, author }) => labels.settled(id, author)),
  );
}

function commentsAfterRound(round: number, { comments }: MeetingRecord, labels: MinutesLabels): string {
  const roundComments = comments.filter((comment) => comment.round === round);
  return paragraphs(
    roundComments.length > 0 && `### ${labels.peopleSay(roundComments.some(({ blocking }) => blocking))}`,
    ...roundComments.map(({ from, at, content, blocking }) =>
      speech(
        `${headline(from)} [HUMAN]${blocking ? ' ⚠️' : ''} (${timeOfDay(at)})`,
        paragraphs(content, blocking && `**${labels.highPriority}**`),
      ),
    ),
  );
}

function conclusion(meeting: MeetingRecord, labels: MinutesLabels): string {
  const { outcome, decision } = meeting;
  const draft = outcome === null || outcome === 'no_quorum' ? undefined : meeting.rounds.at(-1)?.draft;
  const open = openObjections(meeting);
  const { support, dissent } = weigh(meeting);
  return paragraphs(
    outcome === 'consensus' && !draft ? labels.noFinding : labels.outcome[outcome ?? 'cancelled'],
    draft && quoted(draft.proposal),
    decision && speech(labels.decision(headline(decision.from), decision.approved), decision.reason),
    open.length > 0 && `### ${labels.dissent}\n\n${labels.weights(support, dissent)}`,
    ...open.map(({ id, author, comment, evidence, wouldSettle }) =>
      speech(`${headline(author)} (${id})`, argument(comment, evidence, wouldSettle, labels)),
    ),
  );
}

function contributions({ attendees, drafts, objections }: MeetingRecord, labels: MinutesLabels): string {
  const rows = attendees.map(({ agent }) => {
    const draft = drafts.find((each) => each.agent === agent);
    const raised = objections.filter(({ author, byPerson }) => author === agent && !byPerson).map(({ id }) => id);
    const parts = [
      draft ? headline(draft.proposal, 160) : labels.absent,
      raised.length > 0 && `(${labels.raised(raised.join(', '))})`,
    ];
    return [agent, parts.filter(Boolean).join(' ')];
  });
  return table(['Agent', labels.contribution], rows);
}

function actionItems(meeting: MeetingRecord, labels: MinutesLabels): string {
  const awaitsDecision = meeting.outcome === 'escalated' && meeting.decision === null;
  const tasks = awaitsDecision ? proposedTasks(meeting) : resultOf(meeting).tasks;
  return tasks
    .map((task, index) => `${index + 1}. [ ] ${actionItem(task, labels).replaceAll('\n', '\n    ')}`)
    .join('\n');
}

function actionItem(task: PlanTask, labels: MinutesLabels): string {
  const lists = (['files', 'after', 'interfaces', 'checks'] as const)
    .filter((key) => task[key].length > 0)
    .map((key) => `${labels[key]}: ${task[key].map(code).join(', ')}`);
  return `**${task.id}**: ${headline(task.prompt, 200)}\n${bullets([`${labels.owner}: ${task.agent ?? labels.anyAgent}`, ...lists])}`;
}

function argument(comment: string, evidence: string, wouldSettle: string, labels: MinutesLabels): string {
  return paragraphs(
    comment,
    evidence && `${labels.evidence}: ${evidence}`,
    wouldSettle && `${labels.wouldSettle}: ${wouldSettle}`,
  );
}

function withTasks({ proposal, tasks }: Draft): string {
  return paragraphs(proposal, bullets(tasks.map(({ id, prompt }) => `${code(id)}: ${headline(prompt, 200)}`)));
}

function speech(speaker: string, text: string): string {
  return text ? `**${speaker}**:\n${quoted(text)}` : `**${speaker}**`;
}

function reasonFor(text: string, { context }: MeetingRecord): string {
  return headline(translate(text, context.language), 300);
}

function timeOfDay(at: number): string {
  return new Date(at).toISOString().slice(11, 16);
}
