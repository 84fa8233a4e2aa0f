import { createInterface } from 'node:readline/promises';
import picocolors from 'picocolors';
import stringWidth from 'string-width';
import { printable } from '../core/text.js';

export type Colors = ReturnType<typeof picocolors.createColors>;

export function isInteractive(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  return picocolors.createColors(isInteractive(stream) && !process.env.NO_COLOR);
}

export function printError(message: string): void {
  console.error(`${colorsFor(process.stderr).red('error:')} ${printable(message)}`);
}

export function printNotice(message: string): void {
  console.error(colorsFor(process.stderr).yellow(printable(message)));
}

/** False when there is no terminal to ask at. */
export async function askYesOrNo(question: string, details: readonly string[]): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return false;
  console.error(details.map((detail) => `  ${printable(detail)}`).join('\n'));
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => prompt.once('close', () => resolve('')));
  try {
    return /^y(es)?$/i.test(
      (await Promise.race([prompt.question(`${question} [y/N] `).catch(() => ''), closed])).trim(),
    );
  } finally {
    prompt.close();
  }
}

/** Lines up cells by the width that they take on screen, colours and wide characters included. */
export function columns(rows: readonly (readonly string[])[], indent = ''): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, stringWidth(cell))));
  }
  const padded = (cell: string, index: number) => cell + ' '.repeat((widths[index] ?? 0) - stringWidth(cell));
  return rows.map((row) =>
    `${indent}${row
      .map(padded)
      .filter((_, index) => widths[index])
      .join('  ')}`.trimEnd(),
  );
}

/** Texts of any number of lines, each beside its label. Those that are empty are left out. */
export function labelled(rows: readonly [label: string, text: string | false | null][], indent = ''): string[] {
  const lines = rows.flatMap(([label, text]) =>
    text
      ? printable(text)
          .split('\n')
          .map((line, index) => [index === 0 ? label : '', line])
      : [],
  );
  return columns(lines, indent);
}

/** A word as it must be typed in a shell. */
export function shellWord(word: string): string {
  return /^[\p{L}\p{N}_./:@+-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** JSON escapes only some of the characters that a terminal acts on. */
export function asPrintableJson(document: object): string {
  return JSON.stringify(document, null, 2).replace(
    /[\u007f-\u009f]/g,
    (character) => `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}
