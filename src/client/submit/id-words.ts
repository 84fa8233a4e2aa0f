const HAN = /\p{Script=Han}/u;
/** Politeness and particles say nothing about a request. */
const FILLER =
  /^(请|麻烦|帮|帮忙|帮我|我|我们|你|想|要|需要|我想|我要|给|把|将|为|在|对|的|了|和|与|并|中|里|一个|一下|个)$/;
/** Programmers' words that the library's dictionary lacks, and would read with the other sound of 重. */
const READINGS = { 重构: 'chóng gòu', 重试: 'chóng shì', 重置: 'chóng zhì', 重载: 'chóng zài' };
const LETTERS_WITHOUT_ACCENT: Record<string, string> = { ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ı: 'i' };

/** Spells a title in ASCII words, because its id goes into refs, file names, URLs and commit trailers. */
export async function asciiWords(title: string): Promise<string> {
  const text = title.normalize('NFKC').toLowerCase();
  return (HAN.test(text) ? await inPinyin(text) : text)
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[ßæœøłđı]/g, (letter) => LETTERS_WITHOUT_ACCENT[letter] ?? letter);
}

async function inPinyin(text: string): Promise<string> {
  const { pinyin, customPinyin } = await import('pinyin-pro');
  customPinyin(READINGS);
  const spell = (word: string) => pinyin(word, { toneType: 'none', separator: '', v: true });
  // A path would use up all the words of the id, so its file's name stands for it.
  const withoutPaths = text.replace(/[\w./-]+/g, (word) => word.replace(/^.*\/(?=.)/, '').replace(/\.[a-z]+$/, ''));
  return wordsOf(withoutPaths)
    .map((word) => (HAN.test(word) ? spell(word) : word))
    .join(' ');
}

/** The segmenter splits a word that it does not know, such as 限流, so two lone characters are taken as one word. */
function wordsOf(text: string): string[] {
  const words: string[] = [];
  let lone: string | undefined;
  for (const { segment, isWordLike } of new Intl.Segmenter('zh', { granularity: 'word' }).segment(text)) {
    const isKept = isWordLike && !FILLER.test(segment);
    const isLone = isKept && segment.length === 1 && HAN.test(segment);
    if (isLone && lone) words.splice(-1, 1, lone + segment);
    else if (isKept) words.push(segment);
    lone = isLone && !lone ? segment : undefined;
  }
  return words;
}
