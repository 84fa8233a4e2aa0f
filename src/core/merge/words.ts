/** These scripts put no spaces between words, so each of their characters counts as a word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const WORD_CHARACTER = String.raw`(?![${UNSPACED}])[\p{L}\p{N}\p{M}_$]`;
const NUMBER = String.raw`\d+(?:\.\d+)+`;
const SYMBOL = String.raw`[^](?:\p{M}|\p{Emoji_Modifier}|\u200d[^])*`;

const TOKEN = String.raw`\r?\n|[ \t]+|(?:${NUMBER}|${WORD_CHARACTER})+|${SYMBOL}`;

/** Splits a text into words, runs of spaces, line endings and single symbols. Joined, they give the text again. */
export function splitWords(text: string): string[] {
  return text.match(new RegExp(TOKEN, 'gu')) ?? [];
}

/** Whether the last word of `first` and the first word of `second` would become one word. */
export function wouldJoinWords(first: string, second: string): boolean {
  const neighbours = (/.$/su.exec(first.slice(-2))?.[0] ?? '') + (/^./su.exec(second)?.[0] ?? '');
  return new RegExp(`^(?:${WORD_CHARACTER}){2}$`, 'u').test(neighbours);
}

/** Whether `whole` has all tokens of `part`, in the same order. */
export function isSubsequence(part: readonly string[], whole: readonly string[]): boolean {
  let found = 0;
  for (const token of whole) if (token === part[found]) found++;
  return found === part.length;
}
