// What a run did, for the person who asked. It is built from the agents' replies, so it costs no turn.
import * as z from 'zod';
import { viewOfComments } from '../run/comments.js';
import type { RunState, RunTask } from '../run/state.js';
import type { Language } from '../settings/settings.js';
import { bullets, clip, headline, paragraphs } from '../text.js';
import { SUMMARY_LABELS, type SummaryLabels } from './labels.js';
import { parseReply } from './reply.js';

/** In the order in which they are shown. */
const KINDS = ['open_findings', 'unheard', 'answer', 'changed', 'behaviour', 'decided', 'not_done'] as const;
/** The limits of one section. A summary travels with every status of its run, so it must stay small. */
const MAX_ITEMS = 100;
const MAX_CHARACTERS = 50_000;

export const summarySectionSchema = z.object({
  kind: z.enum(KINDS),
  items: z.array(
    z.object({ task: z.string().nullable().describe('Null if the run has only one task'), text: z.string() }),
  ),
});
export type SummarySection = z.infer<typeof summarySectionSchema>;
export type SummaryKind = SummarySection['kind'];

type Texts = Partial<Record<SummaryKind, string[]>>;

/** Sections with nothing to say are left out. */
export function summarize(run: RunState): SummarySection[] {
  const labels = SUMMARY_LABELS[run.context.language];
  const sources = [
    { task: null, texts: textsOfRun(run, labels) },
    ...run.tasks.map((task) => ({
      task: run.tasks.length > 1 ? task.id : null,
      texts: textsOfTask(run, task, labels),
    })),
  ];
  return KINDS.map((kind) => {
    const items = sources.flatMap(({ task, texts }) =>
      (texts[kind] ?? []).flatMap((text) => (kind === 'answer' ? text : itemsIn(text))).map((text) => ({ task, text })),
    );
    const shown = firstThatFit(items);
    const rest = items.length > shown.length ? [{ task: null, text: labels.more(items.length - shown.length) }] : [];
    return { kind, items: [...shown, ...rest] };
  }).filter(({ items }) => items.length > 0);
}

/** The text reads well both as it is and as Markdown. */
export function formatSummary(sections: readonly SummarySection[], language: Language): string {
  return paragraphs(
    ...sections.map(({ kind, items }) => {
      const texts = items.map(({ task, text }) => (task === null ? text : `${task}: ${text}`));
      return kind === 'answer' ? paragraphs(...texts) : `${SUMMARY_LABELS[language].headings[kind]}\n${bullets(texts)}`;
    }),
  );
}

/** An item is never cut, so the one that passes the limit is still shown whole. */
function firstThatFit(items: SummarySection['items']): SummarySection['items'] {
  const shown = [];
  let characters = 0;
  for (const item of items) {
    if (shown.length === MAX_ITEMS || characters >= MAX_CHARACTERS) break;
    shown.push(item);
    characters += item.text.length;
  }
  return shown;
}

/** A text that is itself a list gives one item for each of its entries. */
function itemsIn(text: string): string[] {
  return /^[-*] /.test(text) && !text.includes('```')
    ? text.split(/^[-*] /m).flatMap((item) => item.trim() || [])
    : [text];
}

function textsOfRun(run: RunState, labels: SummaryLabels): Texts {
  const { kind, context, meetings, tasks, status } = run;
  const landed = tasks.filter(({ progress }) => progress.commit !== null);
  const isUntested = ({ checks, progress }: RunTask) =>
    context.checks.length + checks.length === 0 && progress.verifier === undefined;
  return {
    unheard: viewOfComments(run)
      .filter((comment) => comment.status === 'unheard')
      .map(({ from, content }) => `${from}: ${clip(content, 1000)}`),
    answer: kind === 'question' && status === 'completed' ? meetings.flatMap(({ proposal }) => proposal ?? []) : [],
    decided: meetings.flatMap(({ dissent }) => dissent.map(({ who, comment }) => labels.dissent(who, comment))),
    not_done: [
      ...(tasks.length === 0 && status !== 'completed' ? [labels.stopped(run.error)] : []),
      ...(landed.length > 0 && landed.every(isUntested) ? [labels.untested] : []),
    ],
  };
}

function textsOfTask({ context }: RunState, { status, prompt, progress }: RunTask, labels: SummaryLabels): Texts {
  const { commit, verifier, findings = [], questions = [], isAnswer, error } = progress;
  const reply = parseReply(progress.summary);
  const asked = questions.map(({ question, answer, from }) =>
    answer === null ? labels.unanswered(question) : labels.answered(question, from ?? '', answer),
  );
  if (status !== 'landed') {
    return {
      decided: asked,
      not_done: [labels.notLanded(headline(prompt), headline(error ?? '', 200)), ...reply.not_done],
    };
  }
  const told = [...reply.answer, ...reply.changed];
  return {
    open_findings: findings.filter((finding) => finding.status === 'open').map(({ title }) => headline(title, 200)),
    [isAnswer ? 'answer' : 'changed']: told.length > 0 ? told : [reply.subject.at(-1) ?? headline(prompt)],
    behaviour: reply.behaviour,
    decided: [...asked, ...reply.decided],
    not_done: [...reply.not_done, ...(context.verify && commit && verifier === undefined ? [labels.notVerified] : [])],
  };
}
