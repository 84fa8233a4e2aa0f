import { createInterface } from 'node:readline/promises';
import picocolors from 'picocolors';
import stringWidth from 'string-width';
import { printable } from '../core/text.js';
import { t } from './language.js';
import { wrap } from './wrap.js';

export type Colors = ReturnType<typeof picocolors.createColors>;

export function isInteractive(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  return picocolors.createColors(isInteractive(stream) && !process.env.NO_COLOR);
}

const commands = new Set<string>();

/** Notes that a text is meant to be copied, so that no line is broken inside it. */
export function keptWhole(command: string): string {
  if (command !== '') commands.add(command);
  return command;
}

/** Wraps text to the width of a terminal. A pipe gets it as it is. */
export function fitted(text: string, stream: NodeJS.WriteStream): string {
  return stream.isTTY && stream.columns > 0 ? wrap(text, stream.columns, commands) : text;
}

/** Writes one of Swarm's own messages to stderr. */
export function printMessage(message: string): void {
  console.error(fitted(t(message), process.stderr));
}

export function printError(message: string): void {
  // A Chinese colon brings its own space.
  const label = t('error:');
  const gap = label.endsWith(':') ? ' ' : '';
  console.error(fitted(`${colorsFor(process.stderr).red(label)}${gap}${t(printable(message))}`, process.stderr));
}

export function printNotice(message: string): void {
  console.error(fitted(colorsFor(process.stderr).yellow(t(printable(message))), process.stderr));
}

/** Returns false if there is no terminal to ask on. */
export async function askYesOrNo(question: string, details: readonly string[]): Promise<boolean> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return false;
  console.error(details.map((detail) => `  ${t(printable(detail))}`).join('\n'));
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => prompt.once('close', () => resolve('')));
  try {
    return /^(y|yes|是)$/i.test(
      (
        await Promise.race([
          prompt.question(`${fitted(`${t(question)} [y/N]`, process.stderr)} `).catch(() => ''),
          closed,
        ])
      ).trim(),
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

/** Lays out each text, which may have several lines, beside its label. Empty texts are omitted. */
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

/** Quotes a word for the shell, if it needs quotes. */
export function shellQuote(word: string): string {
  return /^[\p{L}\p{N}_./:@+-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Also escapes DEL and the C1 control characters, which `JSON.stringify` keeps and a terminal would interpret. */
export function asPrintableJson(document: object): string {
  return JSON.stringify(document, null, 2).replace(
    /[\u007f-\u009f]/g,
    (character) => `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}
