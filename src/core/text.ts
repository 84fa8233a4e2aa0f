/** Keeps the start of a text, never cutting a character in half. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Keeps the end of a text, where a program says why it failed. */
export function clipStart(text: string, length: number): string {
  return text.length <= length ? text : `…${text.slice(1 - length).replace(/^[\udc00-\udfff]/, '')}`;
}

/** The first non-empty line. */
export function headline(text: string, length = 72): string {
  const [line = ''] = text.trim().split('\n', 1);
  return clip(
    line
      .replace(/^#+\s+/, '')
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim(),
    length,
  );
}

/** `a, b, c and 4 more` */
export function list(items: readonly string[], max = 5): string {
  const shown = items.slice(0, max).join(', ');
  return items.length > max ? `${shown} and ${items.length - max} more` : shown;
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** Joins the parts of a document with blank lines, leaving out those that are empty. */
export function paragraphs(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

export function bullets(items: readonly string[]): string {
  return items.map((item) => `- ${item.replaceAll('\n', '\n  ')}`).join('\n');
}

/** A Markdown code block that no backticks in `text` can close early. */
export function fenced(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((max, run) => Math.max(max, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}\n${text.trimEnd()}\n${fence}`;
}

export function quoted(text: string): string {
  return text.trim().replace(/^/gm, '> ').replace(/ +$/gm, '');
}

export function code(text: string): string {
  return text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``;
}

/** Text from agents and files, without the control characters that could act on a terminal. */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex -- these are the colour and cursor sequences to remove
  return text.replace(/\u001b\[[0-?]*[ -/]*[@-~]/g, '').replace(/[^\P{Cc}\n\t]/gu, '');
}
