import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import { wordsOf } from './words.js';

/** A last column with less room than this moves to a line of its own. */
const MIN_COLUMN_WIDTH = 20;
/** A first column up to this width is a label, such as "Next", and the rest of its row is indented past it. */
const MAX_LABEL_WIDTH = 8;
/** Where a path or a command starts if it does not fit in its column. */
const LEAST_INDENT = 4;

/** A line as its indentation and its cells, which are two spaces apart. Each cell is a list of words. */
interface Row {
  line: string;
  margin: string;
  cells: string[][];
  /** The column in which the last cell starts. */
  lastColumn: number;
}

/**
 * Breaks the lines that are wider than `width` between words. A row of a table continues under its last cell. The
 * `commands` and all text in backticks stay in one piece, so that they can be copied.
 */
export function wrap(text: string, width: number, commands: Iterable<string> = []): string {
  const lines = text.split('\n');
  const fits = (line: string) => stringWidth(line) <= width;
  if (lines.every(fits)) return text;

  const rows = lines.map((line) => rowOf(line, commands));
  // If one row of a table is too cramped for its last cell, all are laid out alike.
  const cramped = new Set(
    rows.flatMap(({ line, lastColumn }) => (!fits(line) && width - lastColumn < MIN_COLUMN_WIDTH ? lastColumn : [])),
  );
  return rows
    .flatMap((row) => {
      const { line, margin, cells, lastColumn } = row;
      if (cells.length > 1 && cramped.has(lastColumn)) return stacked(row, width);
      if (fits(line)) return line;
      return fillLines([margin, ...cells.flat()], width, cells.length > 1 ? lastColumn : hangingIndent(line));
    })
    .join('\n');
}

function rowOf(line: string, commands: Iterable<string>): Row {
  const words = wordsOf(line, commands);
  const margin = isBlank(words[0] ?? '') ? (words.shift() ?? '') : '';
  const cells: string[][] = [];
  for (const [index, word] of words.entries()) {
    if (index === 0 || words[index - 1]?.endsWith('  ')) cells.push([]);
    cells.at(-1)?.push(word);
  }
  return { line, margin, cells, lastColumn: stringWidth(margin + cells.slice(0, -1).flat().join('')) };
}

/** Puts the last cell below the others, which give up their padding if they need the room. */
function stacked({ margin, cells }: Row, width: number): string[] {
  const head = cells.slice(0, -1);
  const secondColumn = stringWidth(margin + (head[0] ?? []).join(''));
  const hasLabel = head.length > 1 && secondColumn <= MAX_LABEL_WIDTH;
  const indent = (hasLabel ? secondColumn : stringWidth(margin)) + 2;
  const isTooWide = stringWidth((margin + head.flat().join('')).trimEnd()) > width;
  const words = head
    .flatMap((cell) => (stringWidth(cell.join('').trimEnd()) <= MIN_COLUMN_WIDTH ? cell.join('') : cell))
    .map((word) => (isTooWide && word.endsWith('  ') ? `${word.trimEnd()}  ` : word));
  return [
    ...fillLines([margin, ...words], width, indent),
    ...fillLines([' '.repeat(indent), ...(cells.at(-1) ?? [])], width, indent),
  ];
}

/** Prose continues after its indentation, its bullet, or the time that starts a line of a log. */
function hangingIndent(line: string): number {
  return /^ *(- |\d\d:\d\d:\d\d )?/.exec(stripVTControlCharacters(line))?.[0].length ?? 0;
}

/** A word that is too long for any line is left whole, and the terminal folds it. */
function fillLines(words: readonly string[], width: number, indent: number): string[] {
  const lines: string[] = [];
  let [line, used] = ['', 0];
  for (const word of words) {
    const needed = stringWidth(word.trimEnd());
    const start = indent + needed > width && LEAST_INDENT + needed <= width ? LEAST_INDENT : indent;
    if (used + needed > width && used > start && !isBlank(line)) {
      lines.push(line.trimEnd());
      [line, used] = [' '.repeat(start), start];
    }
    line += word;
    used += stringWidth(word);
  }
  return [...lines, line.trimEnd()];
}

function isBlank(text: string): boolean {
  return stripVTControlCharacters(text).trim() === '';
}
