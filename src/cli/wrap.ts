import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';

/** A last column with less room than this moves to a line of its own. */
const MIN_COLUMN_WIDTH = 20;
/** A first column up to this width is a label, such as "Next", and the rest of its row is indented past it. */
const MAX_LABEL_WIDTH = 8;

const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\u3000-\u303f\uff00-\uffef]/u;
const NEVER_STARTS_LINE = /[，。、；：！？）》」』”’…,.;:!?)]/;
const NEVER_ENDS_LINE = /[（《「『“‘(]/;

/**
 * Breaks a line that is wider than `width` between words. A row, whose cells are two spaces apart, continues under its
 * last cell. The `commands` and all text in backticks stay in one piece, so that they can be copied.
 */
export function wrapLine(line: string, width: number, commands: Iterable<string> = []): string[] {
  if (stringWidth(line) <= width) return [line];
  const words = wordsOf(line, commands);
  const starts = startsOfCells(words);
  const columnOf = (index: number) => stringWidth(words.slice(0, index).join(''));
  const last = starts.at(-1) ?? 0;
  if (starts.length < 2) return fillLines(words, width, hangingIndent(line));

  const room = width - columnOf(last);
  if (room >= MIN_COLUMN_WIDTH) return fillLines(words, width, columnOf(last));
  const [first = 0, second = 0] = starts.map(columnOf);
  const indent = (second <= MAX_LABEL_WIDTH ? second : first) + 2;
  const head = words.slice(0, last);
  const isTooWide = stringWidth(head.join('').trimEnd()) > width;
  const unpadded = head.map((word, index) => (index < (starts[0] ?? 0) ? word : word.replace(/ {3,}$/, '  ')));
  return [
    ...fillLines(isTooWide && second > MAX_LABEL_WIDTH ? unpadded : head, width, indent),
    ...fillLines([' '.repeat(indent), ...words.slice(last)], width, indent),
  ];
}

/** Prose continues after its indentation, its bullet, or the time that starts a line of a log. */
function hangingIndent(line: string): number {
  return /^ *(- |\d\d:\d\d:\d\d )?/.exec(stripVTControlCharacters(line))?.[0].length ?? 0;
}

function startsOfCells(words: readonly string[]): number[] {
  const first = isBlank(words[0] ?? '') ? 1 : 0;
  return words.flatMap((_, index) => (index === first || words[index - 1]?.endsWith('  ') ? index : []));
}

/** The pieces between which a line may break. Each includes the spaces after it. */
function wordsOf(line: string, commands: Iterable<string>): string[] {
  const isJoined = new Uint8Array(line.length);
  const join = (start: number, text: string) => isJoined.fill(1, start + 1, start + text.length);
  for (const { index, 0: code } of line.matchAll(/`[^`]+`/g)) join(index, code);
  for (const command of commands) {
    for (let at = line.indexOf(command); at >= 0; at = line.indexOf(command, at + command.length)) join(at, command);
  }

  const words: string[] = [];
  let [start, previous] = [0, ''];
  // eslint-disable-next-line no-control-regex -- a colour belongs to the character after it
  for (const { index, 1: character = '' } of line.matchAll(/(?:\u001b\[\d+m)*([^\u001b])/gu)) {
    if (previous && !isJoined[index] && mayBreak(previous, character)) {
      words.push(line.slice(start, index));
      start = index;
    }
    previous = character;
  }
  return [...words, line.slice(start)];
}

function mayBreak(before: string, after: string): boolean {
  if (after === ' ') return false;
  if (before === ' ') return true;
  return (WIDE.test(before) || WIDE.test(after)) && !NEVER_STARTS_LINE.test(after) && !NEVER_ENDS_LINE.test(before);
}

/** A word that is too long for any line is left whole, and the terminal folds it. */
function fillLines(words: readonly string[], width: number, indent: number): string[] {
  const lines: string[] = [];
  let [line, used] = ['', 0];
  for (const word of words) {
    if (used > indent && !isBlank(line) && used + stringWidth(word.trimEnd()) > width) {
      lines.push(line.trimEnd());
      [line, used] = [' '.repeat(indent), indent];
    }
    line += word;
    used += stringWidth(word);
  }
  return [...lines, line.trimEnd()];
}

function isBlank(text: string): boolean {
  return stripVTControlCharacters(text).trim() === '';
}
