// Text in other code pages often decodes as GBK too, but as nonsense. Detection libraries need sentences, and a settings
// file may have only one word that is not ASCII. So the readings are compared by how usual their characters are.
import iconv from 'iconv-lite';
import { HANGUL, KANA, KANJI, SIMPLIFIED_CHINESE, TRADITIONAL_CHINESE } from './frequent-characters.js';

interface Language {
  encoding: string;
  /** The usual characters outside ASCII, most frequent first. */
  frequent: string;
  /** Matches what is usual in this language and unusual in Chinese. */
  clue?: RegExp;
}

const SPACE_BETWEEN_WORDS = /(?<=\P{ASCII}) (?=\P{ASCII})/gu;
const INSIDE_LATIN_WORD = /(?<=[a-z])\P{ASCII}|\P{ASCII}(?=[a-z])/giu;

const CHINESE: Language = { encoding: 'gb18030', frequent: `，。：、“”（）；？！《》【】「」…—${SIMPLIFIED_CHINESE}` };

/** Hebrew and lower-case Greek and Windows-1251 are not listed, because their bytes are never mostly common in GBK. */
const OTHER_LANGUAGES: Language[] = [
  { encoding: 'cp949', frequent: HANGUL, clue: SPACE_BETWEEN_WORDS },
  { encoding: 'euc-jp', frequent: `、。${KANA}${KANJI}` },
  { encoding: 'shift_jis', frequent: 'ﾞｰﾝｽﾄｲﾙｸｼﾀﾌﾟﾗｯﾘﾃﾊｱｶﾛｺﾚｷﾋﾒｻｾﾏｮｧｨｳｴｵﾁﾍﾎﾑｭ' },
  { encoding: 'big5', frequent: `，。：「」、${TRADITIONAL_CHINESE}` },
  { encoding: 'windows-1250', frequent: 'ąęłóżśćńźáíéěřčšžýůő', clue: INSIDE_LATIN_WORD },
  { encoding: 'windows-1251', frequent: 'ОЕАИНТСРВЛКМДПУЯЫЬГЗБЧЙХЖШЮЦЩЭФ', clue: SPACE_BETWEEN_WORDS },
  { encoding: 'windows-1252', frequent: 'éçãáóíàèüäöñÇÃÕÉ', clue: INSIDE_LATIN_WORD },
  { encoding: 'windows-1253', frequent: 'ΑΟΙΕΤΣΝΗΥΡΠΚΜΛΓΔ' },
  { encoding: 'windows-1256', frequent: 'اليمرتوةنفدعسبحقكصأجطخهشإذغضزىثئءظ', clue: SPACE_BETWEEN_WORDS },
  { encoding: 'windows-874', frequent: 'า่อรมก้นเงดัลแีตบไยสขวิทจพหคปืะูชำใ์ถฟุ็ผโณซึภญธษศๆฉ' },
  { encoding: 'koi8-r', frequent: 'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэф', clue: SPACE_BETWEEN_WORDS },
];

/** In doubt, a file is GBK. Another reading must be this many times as likely. */
const REQUIRED_ODDS = 20_000;
const ODDS_PER_CLUE = 20;
const RARE_CHARACTER_PROBABILITY = 1 / 50_000;

/** These syllables make up about half of any Korean text. */
const MOST_FREQUENT_HANGUL =
  /[이다는의에을를가한고하지로서기사은도리자시대인수어정나아들그적일부해으있전게제상장보구라니요주국과만스소것면용성합테트검토]/g;

export function looksLikeGbk(bytes: Buffer): boolean {
  if (bytes.toString('utf8', 0, 3) === '\uFEFF' || !hasBytesOfChinese(bytes)) return false;
  const threshold = logLikelihood(bytes, CHINESE) + Math.log(REQUIRED_ODDS);
  return OTHER_LANGUAGES.every((language) => logLikelihood(bytes, language) < threshold);
}

/**
 * Chinese is mostly punctuation and GBK's first block of characters. Korean shares the first half of that block, so
 * text that stays in that half needs less evidence to count as Korean.
 */
function hasBytesOfChinese(bytes: Buffer): boolean {
  const pairs = (bytes.toString('latin1').match(/(?:[\x81-\xfe]\d){2}|[\x81-\xfe][^]/g) ?? []).filter(
    ({ length }) => length === 2,
  );
  const common = pairs.filter((pair) => /^[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]$/.test(pair));
  if (common.length < 0.7 * pairs.length) return false;
  const korean = iconv.decode(bytes, 'cp949').match(MOST_FREQUENT_HANGUL) ?? [];
  return common.some((pair) => pair >= '\xc9') || korean.length < 0.3 * pairs.length;
}

/** By Zipf's law, the probability of a character falls with its rank. */
function logLikelihood(bytes: Buffer, { encoding, frequent, clue }: Language): number {
  const text = iconv.decode(bytes, encoding);
  let sum = clue ? (text.match(clue)?.length ?? 0) * Math.log(ODDS_PER_CLUE) : 0;
  // Chinese often doubles a character, and that is no further evidence.
  for (const character of text.replace(/\p{ASCII}+|(\p{Script=Han})(?=\1)/gu, '')) {
    const rank = frequent.indexOf(character);
    const zipf = 1 / ((rank + 10) * Math.log(1 + frequent.length / 10));
    sum += Math.log(rank < 0 ? RARE_CHARACTER_PROBABILITY : zipf);
  }
  return sum;
}
