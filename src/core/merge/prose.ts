// No check reads a changelog or a README, so a merge must itself keep each entry under its heading, and each heading once.
import { splitLines } from './hunks.js';

const BULLET = /^ *[-*+] /;
const TRAILING_BLANK_LINES = /(?<=^|\n)(\r?\n)+$/;
/** In the order in which reStructuredText and Markdown usually nest them. */
const UNDERLINES = '=-~^"+*';

interface Section {
  /** The headings above it, and its own. It is empty for the text in front of the first heading. */
  path: string;
  parent: string;
  heading: string;
  body: string;
}

/** Combines the lines that two sides inserted in one place of `base`. */
export function combineProse(ours: string, theirs: string, base: string): string {
  const [sections, added] = [sectionsOf(ours), sectionsOf(theirs)];
  if (sections.length === 1 && added.length === 1) return ours + theirs;
  for (const section of added) {
    const same = sections.find(({ path }) => path === section.path);
    if (same) same.body = joinBodies(same.body, section.body, base);
    else sections.splice(sections.findLastIndex(({ path }) => path.startsWith(section.parent)) + 1, 0, section);
  }
  const blankLine = /(?<=^|\n)\r?\n/.exec(ours + theirs)?.[0] ?? '';
  return sections.reduce((text, { heading, body }) => {
    const needsBlankLine = text !== '' && !TRAILING_BLANK_LINES.test(text);
    return text + (needsBlankLine ? blankLine : '') + heading + body;
  }, '');
}

/** The headings in `above` under which `inserted` stands, with the blank lines around them. */
export function headingsNeededBy(inserted: string, above: string): string {
  const sections = sectionsOf(above);
  const [start, first] = sectionsOf(inserted);
  const startsSection = first !== undefined && start?.body.trim() === '';
  const path = (startsSection ? sectionsOf(above + inserted)[sections.length]?.parent : sections.at(-1)?.path) ?? '';
  if (path === '') return '';
  const needed = sections.filter((section) => path.startsWith(section.path));
  return needed.map(({ heading, body }) => heading + (/^(\r?\n)+/.exec(body)?.[0] ?? '')).join('');
}

function sectionsOf(text: string): Section[] {
  const lines = splitLines(text);
  let section: Section = { path: '', parent: '', heading: '', body: '' };
  const sections = [section];
  let open: { level: number; text: string }[] = [];
  let isInFence = false;
  for (let index = 0; index < lines.length; index++) {
    const [line = '', next = ''] = lines.slice(index, index + 2);
    if (/^ *```/.test(line)) isInFence = !isInFence;
    const heading = isInFence ? null : headingAt(line, next);
    if (!heading) {
      section.body += line;
      continue;
    }
    if (heading.text !== line) index++;
    const above = open.filter(({ level }) => level < heading.level);
    open = [...above, heading];
    const parent = above.map(({ text }) => text).join('');
    section = { path: parent + heading.text, parent, heading: heading.text, body: '' };
    sections.push(section);
  }
  return sections;
}

function headingAt(line: string, next: string): { level: number; text: string } | null {
  const hashes = /^#{1,6}(?= )/.exec(line)?.[0];
  if (hashes) return { level: hashes.length, text: line };
  const level = UNDERLINES.indexOf(/^(.)\1{2,}\s*$/.exec(next)?.[1] ?? ' ') + 1;
  return level > 0 && /^\S/.test(line) && !BULLET.test(line) && !line.startsWith('```')
    ? { level, text: line + next }
    : null;
}

function joinBodies(ours: string, theirs: string, base: string): string {
  // Both sides may start with the same paragraph, such as "Not released yet".
  const paragraphs = theirs.split(/(?<=\n\r?\n)|(?<=^\r?\n)/);
  const firstOwn = paragraphs.findIndex((_, index) => !ours.startsWith(paragraphs.slice(0, index + 1).join('')));
  const own =
    firstOwn < 0
      ? ''
      : paragraphs
          .slice(firstOwn)
          .join('')
          .replace(/^(\r?\n)+/, '');
  if (own === '' || `\n${ours}`.includes(`\n${own.trimEnd()}\n`)) return ours;
  if (ours.trim() === '') return theirs;
  const kept = ours.replace(TRAILING_BLANK_LINES, '');
  const continuesList = BULLET.test(own) && /^( |[-*+] )/.test(splitLines(kept).at(-1) ?? '') && !hasSpacedLists(base);
  return kept + (continuesList ? '' : kept.endsWith('\r\n') ? '\r\n' : '\n') + own;
}

/** Whether the file has a blank line between the items of its lists. */
function hasSpacedLists(text: string): boolean {
  const amountOf = (pattern: RegExp) => text.match(pattern)?.length ?? 0;
  return amountOf(/^( |[-*+] ).*\r?\n\r?\n(?= *[-*+] )/gm) > amountOf(/^( |[-*+] ).*\r?\n(?= *[-*+] )/gm);
}
