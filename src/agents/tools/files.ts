// The file tools of a bare model. They can access only the files in its worktree.
import { isUtf8 } from 'node:buffer';
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { relative } from 'node:path';
import * as z from 'zod';
import { UserError } from '../../core/errors.js';
import { clip } from '../../core/text.js';
import { numeric } from '../../core/validation/fields.js';
import { MAX_FILE_BYTES } from '../../core/validation/size-limits.js';
import { confine, writeConfined } from '../../files/confine.js';
import type { Turn } from '../adapter.js';
import { defineTool, type Tool } from './tool.js';

export const MAX_RESULT_CHARACTERS = 12_000;
const SEARCH_TIMEOUT_MS = 30_000;

type ToolContext = Pick<Turn, 'cwd' | 'spawn' | 'redact'>;

const path = z.string().min(1).describe('From the root of the repository');

/** `seen` collects the files that have been read. */
export function readingTools(context: ToolContext, seen = new Set<string>()): Tool[] {
  const { cwd, redact } = context;
  const line = numeric(z.number().int()).nullish().describe('The first line to show, in a long file');
  return [
    defineTool('read', 'Shows a file, or lists a folder.', { path, line }, async (input) => {
      const real = await confine(cwd, input.path);
      seen.add(real);
      if (!(await stat(real).catch(() => null))?.isDirectory()) {
        return redact(pageOf(await readText(real, input.path), input.line ?? 1));
      }
      const entries = (await readdir(real, { withFileTypes: true })).filter(({ name }) => name !== '.git');
      return clip(
        entries.map((entry) => entry.name + (entry.isDirectory() ? '/' : '')).join('\n'),
        MAX_RESULT_CHARACTERS,
      );
    }),

    defineTool(
      'search',
      'Finds the lines that match a regular expression.',
      { pattern: z.string().min(1), path: z.string().nullish().describe('A folder or file to look in') },
      async (input) => {
        const where = relative(await realpath(cwd), await confine(cwd, input.path ?? '.')) || '.';
        const found = await gitOutput(context, [
          'grep',
          '-nIE',
          '--untracked',
          '--no-color',
          '-e',
          input.pattern,
          '--',
          where,
        ]);
        return redact(found.replace(/^(.{300}).+$/gm, '$1…')) || 'Nothing matches.';
      },
    ),
  ];
}

export function writingTools({ cwd, redact }: ToolContext, seen: Set<string>): Tool[] {
  const old_text = z.string().min(1).describe('Copied exactly from the file, where it must occur once');
  return [
    defineTool(
      'edit',
      'Replaces one piece of text in a file.',
      { path, old_text, new_text: z.string() },
      async (input) => {
        const text = await readText(await confine(cwd, input.path), input.path);
        // Models write "\n" even if the file uses "\r\n".
        const asInFile = (part: string) => (text.includes('\r\n') ? part.replace(/\r?\n/g, '\r\n') : part);
        const pieces = text.split(text.includes(input.old_text) ? input.old_text : asInFile(input.old_text));
        if (pieces.length === 1) {
          throw new UserError(
            `old_text is not in ${input.path}. Read the file and copy the text exactly, or write the whole file.`,
          );
        }
        if (pieces.length > 2) {
          throw new UserError(
            `old_text is in ${input.path} ${pieces.length - 1} times. Give more of the text around it.`,
          );
        }
        await writeConfined(cwd, input.path, pieces.join(asInFile(input.new_text)));
        return `Edited ${input.path}.`;
      },
    ),

    defineTool('write', 'Creates a file, or replaces all of one.', { path, content: z.string() }, async (input) => {
      const real = await confine(cwd, input.path);
      const unseen = seen.has(real) ? '' : await readText(real, input.path).catch(() => '');
      seen.add(real);
      // Small models overwrite a file that they have not read with guessed content.
      if (unseen !== '') {
        throw new UserError(
          `Not written, since you had not read ${input.path}. Keep what the task does not change. It holds:\n${redact(pageOf(unseen, 1))}`,
        );
      }
      await writeConfined(cwd, input.path, input.content);
      return `Wrote ${input.path}.`;
    }),
  ];
}

/** Returns the start of git's output, and stops git once the output is long enough. */
export async function gitOutput(
  { spawn }: ToolContext,
  args: string[],
  maxCharacters = MAX_RESULT_CHARACTERS,
): Promise<string> {
  const enough = new AbortController();
  let output = '';
  await spawn({
    command: ['git', '--literal-pathspecs', '-c', 'core.quotePath=false', ...args],
    stop: enough.signal,
    limitMs: SEARCH_TIMEOUT_MS,
    onOutput(text) {
      if (output.length > maxCharacters) enough.abort();
      else output += text;
    },
  });
  return clip(output.trimEnd(), maxCharacters);
}

async function readText(real: string, shownAs: string): Promise<string> {
  const file = await stat(real).catch(() => null);
  if (!file?.isFile()) throw new UserError(`There is no file ${shownAs}.`);
  if (file.size > MAX_FILE_BYTES) throw new UserError(`${shownAs} is larger than 5 MB. Search it instead.`);
  const bytes = await readFile(real);
  // Editing such a file as UTF-8 would corrupt its other bytes.
  if (!isUtf8(bytes) || bytes.includes(0)) throw new UserError(`${shownAs} is not UTF-8 text.`);
  return bytes.toString();
}

function pageOf(text: string, firstLine: number): string {
  const skipped = Math.max(firstLine, 1) - 1;
  const rest = text.split('\n').slice(skipped).join('\n');
  if (rest.length <= MAX_RESULT_CHARACTERS) return rest || '(nothing)';
  const page = rest.slice(0, MAX_RESULT_CHARACTERS).replace(/\n[^\n]*$/, '');
  return `${page}\n[There is more. Read on from line ${skipped + page.split('\n').length + 1}.]`;
}
