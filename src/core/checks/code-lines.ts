import type { PatchLine } from './patch.js';
import type { TestSyntax } from './test-syntax.js';

/** Only generated code has longer lines, and the patterns would be slow on them. */
const LONGEST_LINE = 400;
const STRING = /(['"`])(?:\\.|(?!\1)[^\\])*\1/g;

export interface CodeLine {
  source: PatchLine;
  indent: number;
  /** The line without its indentation and its comment sign. */
  text: string;
  /** The same, with every string replaced by `""`. */
  code: string;
  commented: boolean;
}

/**
 * The lines that are not blank. Strings of several lines are left out if `startsFile` is true: from the middle of a
 * file, the start of a string looks the same as its end.
 */
export function codeLines(lines: readonly PatchLine[], syntax: TestSyntax, startsFile: boolean): CodeLine[] {
  const result: CodeLine[] = [];
  let inComment = false;
  let openQuote: string | undefined;
  for (const source of lines) {
    const whole = source.text.slice(0, LONGEST_LINE);
    const trimmed = whole.trim();
    if (openQuote) {
      if (isOpenedOrClosed(trimmed, openQuote)) openQuote = undefined;
      continue;
    }
    inComment ||= trimmed.startsWith('/*');
    const uncommented = trimmed.replace(inComment ? /^\/?\*+/ : syntax.comment, '');
    const commented = inComment || uncommented !== trimmed;
    const text = uncommented.trim();
    const code = text.replace(STRING, '""');
    if (trimmed.includes('*/')) inComment = false;
    if (startsFile && !commented) openQuote = quoteOpenedBy(text, syntax);
    // An editor can put the comment sign before the indentation. One space after the sign belongs to the sign.
    const indent = whole.search(/\S/) + Math.max(0, uncommented.replace(/^ /, '').search(/\S/));
    if (text !== '') result.push({ source, indent, text, code, commented });
  }
  return result;
}

export function stringsIn(text: string): string[] {
  return (
    text
      .slice(0, LONGEST_LINE)
      .match(STRING)
      ?.map((quoted) => quoted.slice(1, -1)) ?? []
  );
}

function quoteOpenedBy(text: string, { longQuotes = [] }: TestSyntax): string | undefined {
  return longQuotes.find((quote) => isOpenedOrClosed(quote === '`' ? text.replace(STRING, '') : text, quote));
}

function isOpenedOrClosed(text: string, quote: string): boolean {
  return text.replace(/\\./g, '').split(quote).length % 2 === 0;
}
