// Combines two insertions at the same place in a text. What both sides inserted is kept once.
import { unique } from '../text.js';
import { combineEntries } from './changelog.js';
import { wouldJoinWords } from './words.js';

/** Names that are added to a list, as in `, b, c` and `b, c, `. */
const NAME_LISTS = [/, *[\p{L}_$][\p{L}\p{N}_$]*/guy, /[\p{L}_$][\p{L}\p{N}_$]*, */guy];

/** `around` is the character before the place and the one after it. Returns null if the two do not fit together. */
export function combineWords(ours: string, theirs: string, around: string): string | null {
  if (ours === theirs) return ours;
  for (const pattern of NAME_LISTS) {
    const names = [ours, theirs].flatMap((text) => text.match(pattern) ?? []);
    if (names.join('') === ours + theirs) return unique(names).join('');
  }
  // Words that were added to a line must stay on that line.
  const [first, second] = ours.includes('\n') && !theirs.includes('\n') ? [theirs, ours] : [ours, theirs];
  // The first item of a list brings no comma with it.
  const fillsEmptyList = ['()', '[]', '{}'].includes(around);
  return fillsEmptyList || wouldJoinWords(first, second) ? null : first + second;
}

export function combineLines(ours: string, theirs: string, isChangelog: boolean): string {
  // The branch may have the other side's lines among those of several tasks.
  if (ours === theirs || hasLines(ours, theirs)) return ours;
  if (hasLines(theirs, ours)) return theirs;
  return isChangelog ? combineEntries(ours, theirs) : ours + theirs;
}

function hasLines(whole: string, part: string): boolean {
  return /[\p{L}\p{N}]/u.test(part) && `\n${whole}`.includes(`\n${part}`);
}
