// Turns a revision's text, and its comments on lines, into one request.
import * as z from 'zod';
import { UserError } from '../../core/errors.js';
import { clip, code, fenced, paragraphs } from '../../core/text.js';
import { listOf, mapping, nonEmptyText, pathSchema, wholeNumber } from '../../core/validation/fields.js';
import type { Repository } from '../../git/repository.js';

export const lineCommentsSchema = listOf(
  mapping({
    path: pathSchema,
    line: wholeNumber(1, 100_000_000),
    content: nonEmptyText,
    side: z.enum(['old', 'new']).default('new'),
    quote: z.string().optional(),
  }),
);

export interface LineComment {
  path: string;
  line: number;
  content: string;
  /** `old` is a line that the run removed. The default is `new`. */
  side?: 'old' | 'new';
  /** The text of the line. Without it, Swarm reads the line from the run's work. */
  quote?: string;
}

/** `FILE:LINE`, as compilers and `swarm why` write it. */
export function parseLocation(text: string): Pick<LineComment, 'path' | 'line'> {
  const [, path, line] = /^(.+?):(\d+)(:\d+)?$/.exec(text) ?? [];
  if (!path || !Number(line)) throw new UserError(`--at: expected FILE:LINE, such as src/login.js:12; got "${text}".`);
  return { path, line: Number(line) };
}

/** A line is quoted, because its number may be out of date by the time an agent reads it. `commits` are tried in order. */
export async function describeLineComments(
  repository: Repository,
  commits: readonly string[],
  comments: readonly LineComment[],
): Promise<string> {
  const described = [];
  for (const comment of comments) {
    const { path, line, side, content } = comment;
    const quote = comment.quote ?? (side === 'old' ? '' : await readLine(repository, commits, comment));
    const place = `${code(`${path}:${line}`)}${side === 'old' ? ', which was removed' : ''}`;
    described.push(paragraphs(`At ${place}:`, quote.trim() && fenced(clip(quote, 500)), content));
  }
  return paragraphs(...described);
}

async function readLine(
  repository: Repository,
  commits: readonly string[],
  { path, line }: LineComment,
): Promise<string> {
  for (const commit of commits) {
    const { exitCode, stdout } = await repository.tryGit(['cat-file', 'blob', `${commit}:${path}`]);
    if (exitCode !== 0) continue;
    const lines = stdout.split(/\r?\n/);
    const text = lines[line - 1];
    if (text === undefined) {
      throw new UserError(`${path} has no line ${line}; its last line is ${lines.length}.`, 'comments');
    }
    return text;
  }
  throw new UserError(`The run's work has no file ${path}.`, 'comments');
}
