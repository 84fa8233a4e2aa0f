import stringWidth from 'string-width';
import { stringify } from 'yaml';
import { printable } from '../core/text.js';

/** A longer cell does not widen its column. */
const MAX_COLUMN_WIDTH = 60;

/** Renders a Markdown table whose columns also line up in an editor, where a Chinese character is two letters wide. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const [top = [], ...body] = [header, ...rows].map((row) =>
    row.map((cell) => printable(cell).replaceAll('|', '\\|').replace(/\s+/g, ' ')),
  );
  const widths = top.map((_, column) =>
    Math.min(MAX_COLUMN_WIDTH, Math.max(3, ...[top, ...body].map((row) => stringWidth(row[column] ?? '')))),
  );
  const line = (cells: readonly string[]) =>
    `| ${cells.map((cell, column) => cell + ' '.repeat(Math.max(0, (widths[column] ?? 0) - stringWidth(cell)))).join(' | ')} |`;
  return [top, widths.map((width) => '-'.repeat(width)), ...body].map(line).join('\n');
}

export function frontMatterOf(fields: object): string {
  return `---\n${stringify({ ...fields, format_version: 1 })}---`;
}
