const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\u3000-\u303f\uff00-\uffef]/u;
const NEVER_STARTS_LINE = /[，。、；：！？）》」』”’…,.;:!?)]/;
const NEVER_ENDS_LINE = /[（《「『“‘(]/;

/** The pieces between which a line may break. Each includes the spaces after it. */
export function wordsOf(line: string, commands: Iterable<string>): string[] {
  const isJoined = new Uint8Array(line.length);
  const join = (start: number, text: string) => isJoined.fill(1, start + 1, start + text.length);
  for (const { index, 0: code } of line.matchAll(/`[^`]+`/g)) join(index, code);
  if (WIDE.test(line)) {
    const segments = new Intl.Segmenter('zh', { granularity: 'word' }).segment(line);
    for (const { index, segment, isWordLike } of segments) if (isWordLike) join(index, segment);
  }
  for (const command of commands) {
    for (let at = line.indexOf(command); at >= 0; at = line.indexOf(command, at + command.length)) join(at, command);
  }

  const words: string[] = [];
  let [start, previous] = [0, ''];
  // eslint-disable-next-line no-control-regex -- a colour belongs to the character after it
  for (const { index, 1: character = '' } of line.matchAll(/(?:\u001b\[\d+m)*([^\u001b])/gu)) {
    if (previous && !isJoined[index] && mayBreak(previous, character)) {
      words.push(line.slice(start, index));
      start = index;
    }
    previous = character;
  }
  return [...words, line.slice(start)];
}

function mayBreak(before: string, after: string): boolean {
  if (after === ' ') return false;
  if (before === ' ') return true;
  return (WIDE.test(before) || WIDE.test(after)) && !NEVER_STARTS_LINE.test(after) && !NEVER_ENDS_LINE.test(before);
}
