// No check reads a changelog, so a merge must itself keep each entry under its heading, and each heading once.
import { splitLines } from './hunks.js';

const NAME = /(?:^|\/)(change[-_]?log|changes|history|news|releases|release[-_ ]?notes)([._-][\w-]+)?(\.[a-z]+)?$/i;
const PROSE = /\.(md|markdown|rst|txt|adoc)$/i;

/** `history.js` is code, and `bin/news` may be a script. */
export function isChangelog(path: string): boolean {
  const [name, word = ''] = NAME.exec(path) ?? [];
  if (name === undefined) return false;
  return name.includes('.') ? PROSE.test(name) : word === word.toUpperCase() || /log$/i.test(word);
}

interface Section {
  /** The headings above it, and its own. It is empty for the entries in front of the first heading. */
  path: string;
  parent: string;
  heading: string;
  body: string;
}

/** Combines the lines that two sides inserted in one place. */
export function combineEntries(ours: string, theirs: string): string {
  const [sections, added] = [sectionsOf(ours), sectionsOf(theirs)];
  if (sections.length === 1 && added.length === 1) return withSharedStartOnce(ours, theirs);
  for (const section of added) {
    const same = sections.find(({ path }) => path === section.path);
    if (same) same.body = joinEntries(same.body, section.body);
    else sections.splice(sections.findLastIndex(({ path }) => path.startsWith(section.parent)) + 1, 0, section);
  }
  const blankLine = /(?<=^|\n)\r?\n/.exec(ours + theirs)?.[0] ?? '';
  return sections.reduce((text, { heading, body }) => {
    const needsBlankLine = text !== '' && !/(^|\n)\r?\n$/.test(text);
    return text + (needsBlankLine ? blankLine : '') + heading + body;
  }, '');
}

function sectionsOf(text: string): Section[] {
  const [first = '', ...parts] = text.split(/^(#{1,6} .*\r?\n)/m);
  const sections: Section[] = [{ path: '', parent: '', heading: '', body: first }];
  let open: string[] = [];
  for (let index = 0; index < parts.length; index += 2) {
    const [heading = '', body = ''] = parts.slice(index, index + 2);
    const above = open.filter((other) => other.indexOf(' ') < heading.indexOf(' '));
    open = [...above, heading];
    sections.push({ path: open.join(''), parent: above.join(''), heading, body });
  }
  return sections;
}

function joinEntries(ours: string, theirs: string): string {
  const entries = theirs.replace(/^(\r?\n)+/, '');
  if (entries === '' || `\n${ours}`.includes(`\n${entries.trimEnd()}\n`)) return ours;
  if (ours.trim() === '') return theirs;
  return (/^[-*+] /.test(entries) ? ours.replace(/(?<=\n)(\r?\n)+$/, '') : ours) + entries;
}

/** Other formats underline their headings. If both sides added the same one, then their first lines are equal. */
function withSharedStartOnce(ours: string, theirs: string): string {
  const [ourLines, theirLines] = [splitLines(ours), splitLines(theirs)];
  const shared = theirLines.findIndex((line, index) => line !== ourLines[index]);
  return shared > 0 ? joinEntries(ours, theirLines.slice(shared).join('')) : ours + theirs;
}
