// The reply of an agent that has finished a task. The prompt asks for labelled lines, but any text is accepted.

export const REPLY_LABELS = {
  subject: 'Commit',
  answer: 'Answer',
  changed: 'Changed',
  behaviour: 'Behaviour',
  decided: 'Decided',
  not_done: 'Not done',
} as const;
export type ReplyPart = keyof typeof REPLY_LABELS;

const PARTS = Object.keys(REPLY_LABELS) as ReplyPart[];
/** "Behaviour" and "behavior" have the same stem. */
const stemOf = (label: string) => label.slice(0, 6).toLowerCase();
/** Models decorate a label with the marks of a Markdown list, heading or bold text. */
const LABEL = /^(?:[-*] |#+ )?\**(commit|answer|changed|behaviou?r|decided|not done)\**[:：]\**\s*/i;
const NOTHING = /^(none|nothing|n\/a|-|无|没有)?[.。]?$/i;

/** Text before the first label counts as `changed`. A label may occur again, because each turn adds a reply. */
export function parseReply(text: string): Record<ReplyPart, string[]> {
  const blocks: { part: ReplyPart; lines: string[] }[] = [];
  let current: (typeof blocks)[number] | undefined;
  let isInCode = false;
  for (const line of text.replaceAll('\r\n', '\n').split('\n')) {
    if (line.trimStart().startsWith('```')) isInCode = !isInCode;
    const [label = '', name] = (isInCode ? null : LABEL.exec(line)) ?? [];
    const part = name === undefined ? name : PARTS.find((each) => stemOf(REPLY_LABELS[each]) === stemOf(name));
    // A subject is one line.
    if (part || !current || current.part === 'subject') blocks.push((current = { part: part ?? 'changed', lines: [] }));
    current.lines.push(line.slice(label.length));
  }
  const textsOf = (part: ReplyPart) =>
    blocks
      .filter((block) => block.part === part)
      .map(({ lines }) => lines.join('\n').trim())
      .filter((body) => !NOTHING.test(body));
  return Object.fromEntries(PARTS.map((part) => [part, [...new Set(textsOf(part))]])) as Record<ReplyPart, string[]>;
}

/** Adds the reply of a later turn. Its unlabelled text must not continue the last part of the earlier reply. */
export function appendReply(earlier: string, reply: string): string {
  if (earlier === '' || reply === '' || earlier.endsWith(reply)) return earlier || reply;
  const needsLabel = !LABEL.test(reply) && earlier.split('\n').some((line) => LABEL.test(line));
  return `${earlier}\n\n${needsLabel ? `${REPLY_LABELS.changed}: ` : ''}${reply}`;
}

/** Splits off a last line that starts with `QUESTION:`. */
export function splitOffQuestion(text: string): { reply: string; question: string | null } {
  const lines = text.trimEnd().split('\n');
  const question = /^\s*\**QUESTION\**[:：]\**\s*(\S.*)$/.exec(lines.at(-1) ?? '')?.[1];
  return question ? { reply: lines.slice(0, -1).join('\n'), question } : { reply: text, question: null };
}
