/**
 * What a placeholder in the catalogue's English stands for:
 * - `name`: one word that is kept, such as an id.
 * - `n`: a number.
 * - `text`: words on one line that are kept, such as a path or what a person wrote.
 * - `lines`: the same, on any number of lines.
 * - `list`: kept items, which may end in "and 3 more".
 * - `own`: Swarm's own words, which are translated in turn.
 */
export type Placeholder = 'name' | 'n' | 'text' | 'lines' | 'list' | 'own';

export const PLACEHOLDER = /\{(name|n|text|lines|list|own)\}/g;

export interface Pattern {
  /** The words before, between and after the placeholders. */
  literals: string[];
  placeholders: Placeholder[];
}

export function parsePattern(english: string): Pattern {
  const pieces = english.split(PLACEHOLDER);
  return {
    literals: pieces.filter((_, index) => index % 2 === 0),
    placeholders: pieces.filter((_, index) => index % 2 === 1) as Placeholder[],
  };
}

/**
 * Returns the parts of `text` that fill the placeholders. Each part ends at the first occurrence of the words after it.
 * Nothing is tried twice, so the time is linear in the length of the text.
 */
export function matchPattern({ literals, placeholders }: Pattern, text: string): string[] | undefined {
  const [first = '', last = ''] = [literals[0], literals.at(-1)];
  if (!text.startsWith(first) || !text.endsWith(last)) return undefined;
  const end = text.length - last.length;
  const parts: string[] = [];
  let start = first.length;
  for (const [index, placeholder] of placeholders.entries()) {
    const after = literals[index + 1] ?? '';
    const isLast = index === placeholders.length - 1;
    const stop = isLast ? end : after === '' ? endOfWord(text, start) : text.indexOf(after, start);
    if (stop < start || stop > end) return undefined;
    const part = text.slice(start, stop);
    if (!fits(part, placeholder, (isLast && after === '') || after.startsWith('\n'))) return undefined;
    // Otherwise this part would swallow the "file:" or the earlier message that the real one follows.
    if (start === 0 && placeholder !== 'own' && /[:;] /.test(part)) return undefined;
    parts.push(part);
    start = stop + after.length;
  }
  return parts;
}

/** Where two placeholders touch, the first is one word. */
function endOfWord(text: string, start: number): number {
  const length = text.slice(start).search(/[\s;]|[:,] |\.?$/);
  return start + length;
}

function fits(part: string, placeholder: Placeholder, endsLine: boolean): boolean {
  if (placeholder === 'name') return /^\S+$/.test(part);
  if (placeholder === 'n') return /^\d[\d,.]*$/.test(part);
  return placeholder === 'lines' || (placeholder === 'own' && endsLine) || !part.includes('\n');
}

const HAN = /\p{Script=Han}/u;
const NEEDS_NO_SPACE = /[\s\p{Script=Han}\u3000-\u303f\uff00-\uffef“”…]/u;

/** Puts the parts in place of `{1}`, `{2}` and so on. */
export function fill(translation: string, parts: readonly string[]): string {
  return joinSpaced(
    translation.split(/\{(\d)\}/).map((piece, index) => (index % 2 ? (parts[Number(piece) - 1] ?? '') : piece)),
  );
}

/** Chinese is written with a space next to a Latin word or a number, and with none between its own characters. */
export function joinSpaced(pieces: readonly string[]): string {
  return pieces.reduce((text, piece) => {
    const edges = [text.slice(-1), piece.charAt(0)];
    const needsSpace = edges.some((edge) => HAN.test(edge)) && edges.some((edge) => edge && !NEEDS_NO_SPACE.test(edge));
    return `${text}${needsSpace ? ' ' : ''}${piece}`;
  }, '');
}
