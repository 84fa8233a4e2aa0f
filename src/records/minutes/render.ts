import { Document, isSeq } from 'yaml';
import { fillTemplate } from '../../config/minutes-template.js';
import { openObjections, weigh } from '../../core/meeting/consensus.js';
import type { MeetingRecord, Round } from '../../core/meeting/record.js';
import type { Draft } from '../../core/meeting/replies.js';
import { proposedTasks, resultOf } from '../../core/meeting/result.js';
import type { PlanTask } from '../../core/plan/schema.js';
import { bullets, clip, code, headline, paragraphs, printable, quoted, unique } from '../../core/text.js';
import { describePerson, type Person } from '../../core/views/people.js';
import { table } from '../markdown.js';
import { MINUTES_LABELS, type MinutesLabels } from './labels.js';

/** Everything that an agent or person wrote is quoted, so none of it can pass for a heading of the minutes. */
export function renderMinutes(meeting: MeetingRecord, template: string, people: readonly Person[]): string {
  const words = MINUTES_LABELS[meeting.context.language];
  const { id, name, kind, title, agenda, context } = meeting;
  const body = fillTemplate(template, {
    id,
    run: context.run,
    date: new Date(meeting.openedAt).toISOString().slice(0, 10),
    title: headline(title ?? (name === kind ? words.title[kind] : `${words.title[kind]}: ${name}`), 200),
    request: quoted(clip(context.request, 4000)),
    agenda: agenda.length > 0 ? `## ${words.agenda}\n\n${bullets(agenda)}` : '',
    attendees_heading: words.attendees,
    attendees: bullets([...attendees(meeting, words), ...peopleAt(meeting, people, words)]),
    discussion_heading: words.discussion,
    discussion: paragraphs(
      `### ${words.drafts}`,
      ...meeting.drafts.map((draft) => speech(`${draft.agent} (${clock(draft.at)})`, withTasks(draft))),
      peopleAfter(0, meeting, words),
      ...meeting.rounds.flatMap((round) => [
        renderRound(round, meeting, words),
        peopleAfter(round.number, meeting, words),
      ]),
    ),
    conclusion_heading: words.conclusion,
    conclusion: conclusion(meeting, words),
    contributions_heading: words.contributions,
    contributions: contributions(meeting, words),
    actions_heading: words.actions,
    actions: actionItems(meeting, words) || words.none,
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

function attendees(meeting: MeetingRecord, words: MinutesLabels): string[] {
  return meeting.attendees.map(({ agent, role, weight, reason }) => {
    const absence = meeting.absent.find((each) => each.agent === agent);
    const remark = absence ? `**${words.absent}**: ${headline(absence.reason, 300)}` : headline(reason, 300);
    const shownWeight = Number.isInteger(weight) ? weight.toFixed(1) : weight;
    return `${code(agent)} (${words.weight}: ${shownWeight}), ${role}${remark && `; ${remark}`}`;
  });
}

function peopleAt(
  { guests, comments, decision, absent }: MeetingRecord,
  people: readonly Person[],
  words: MinutesLabels,
): string[] {
  return unique([...guests, ...comments.map(({ from }) => from), ...(decision ? [decision.from] : [])]).map((id) => {
    const person = people.find((each) => each.id === id);
    const mark = person || !guests.includes(id) ? '[HUMAN]' : `[${words.guest}]`;
    const remarks = [
      person && describePerson(person),
      absent.some(({ agent }) => agent === id) && `**${words.absent}**`,
    ];
    return `${code(headline(id))} ${mark} ${remarks.filter(Boolean).join('; ')}`.trimEnd();
  });
}

function renderRound(
  { number, draft, chairFailure, reviews, absent }: Round,
  meeting: MeetingRecord,
  words: MinutesLabels,
): string {
  const answers = draft.answers.map(
    ({ objection, answer }) => `**${`${words.answer} ${objection}`.trim()}**: ${answer}`,
  );
  return paragraphs(
    `### ${words.round(number)}`,
    chairFailure !== null && `${words.noChair}: ${headline(chairFailure, 300)}`,
    speech(words.chair, paragraphs(withTasks(draft), ...answers)),
    chairFailure === null && words.converged(draft.converged),
    ...reviews.map(({ agent, at, verdict, comment, evidence, would_settle }) =>
      speech(
        `${agent} (${clock(at)})`,
        paragraphs(`**${words.verdict[verdict]}**`, argument(comment, evidence, would_settle, words)),
      ),
    ),
    ...absent.map(({ agent, reason }) => `**${agent}**: ${words.absent} (${headline(reason, 300)})`),
    ...meeting.objections
      .filter(({ settledIn }) => settledIn === number)
      .map(({ id, author }) => words.settled(id, author)),
  );
}

function peopleAfter(round: number, { comments }: MeetingRecord, words: MinutesLabels): string {
  const said = comments.filter((comment) => comment.round === round);
  return paragraphs(
    said.length > 0 && `### ${words.peopleSay(said.some(({ blocking }) => blocking))}`,
    ...said.map(({ from, at, content, blocking }) =>
      speech(
        `${headline(from)} [HUMAN]${blocking ? ' ⚠️' : ''} (${clock(at)})`,
        paragraphs(content, blocking && `**${words.highPriority}**`),
      ),
    ),
  );
}

function conclusion(meeting: MeetingRecord, words: MinutesLabels): string {
  const { outcome, decision } = meeting;
  const draft = outcome === null || outcome === 'no_quorum' ? undefined : meeting.rounds.at(-1)?.draft;
  const open = openObjections(meeting);
  const { support, dissent } = weigh(meeting);
  return paragraphs(
    words.outcome[outcome ?? 'cancelled'],
    draft && quoted(draft.proposal),
    decision && speech(words.decision(headline(decision.from), decision.approved), decision.reason),
    open.length > 0 && `### ${words.dissent}\n\n${words.weights(support, dissent)}`,
    ...open.map(({ id, author, comment, evidence, wouldSettle }) =>
      speech(`${headline(author)} (${id})`, argument(comment, evidence, wouldSettle, words)),
    ),
  );
}

function contributions({ attendees, drafts, objections }: MeetingRecord, words: MinutesLabels): string {
  const rows = attendees.map(({ agent }) => {
    const draft = drafts.find((each) => each.agent === agent);
    const raised = objections.filter(({ author, byPerson }) => author === agent && !byPerson).map(({ id }) => id);
    const parts = [
      draft ? headline(draft.proposal, 160) : words.absent,
      raised.length > 0 && `(${words.raised(raised.join(', '))})`,
    ];
    return [agent, parts.filter(Boolean).join(' ')];
  });
  return table(['Agent', words.contribution], rows);
}

function actionItems(meeting: MeetingRecord, words: MinutesLabels): string {
  const awaitsDecision = meeting.outcome === 'escalated' && meeting.decision === null;
  const tasks = awaitsDecision ? proposedTasks(meeting) : resultOf(meeting).tasks;
  return tasks
    .map((task, index) => `${index + 1}. [ ] ${actionItem(task, words).replaceAll('\n', '\n    ')}`)
    .join('\n');
}

function actionItem(task: PlanTask, words: MinutesLabels): string {
  const lists = (['files', 'after', 'interfaces', 'checks'] as const)
    .filter((key) => task[key].length > 0)
    .map((key) => `${words[key]}: ${task[key].map(code).join(', ')}`);
  return `**${task.id}**: ${headline(task.prompt, 200)}\n${bullets([`${words.owner}: ${task.agent ?? words.anyAgent}`, ...lists])}`;
}

function argument(comment: string, evidence: string, wouldSettle: string, words: MinutesLabels): string {
  return paragraphs(
    comment,
    evidence && `${words.evidence}: ${evidence}`,
    wouldSettle && `${words.wouldSettle}: ${wouldSettle}`,
  );
}

function withTasks({ proposal, tasks }: Draft): string {
  return paragraphs(proposal, bullets(tasks.map(({ id, prompt }) => `${code(id)}: ${headline(prompt, 200)}`)));
}

function speech(speaker: string, text: string): string {
  return text ? `**${speaker}**:\n${quoted(text)}` : `**${speaker}**`;
}

function clock(at: number): string {
  return new Date(at).toISOString().slice(11, 16);
}
