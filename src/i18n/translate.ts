import type { Language } from '../core/settings/settings.js';
import type { SummarySection } from '../core/summary/summary.js';
import { Translator } from './translator.js';
import { CHINESE } from './zh/index.js';

export type { Language };

let translator: Translator | undefined;
const chinese = () => (translator ??= new Translator(CHINESE));

/** Translates a message that Swarm has worded in English. Text that the catalogue does not know stays as it is. */
export function translate(text: string, language: Language): string {
  return language === 'en' ? text : chinese().translate(text);
}

/** A summary is mostly what agents wrote, so only the few sentences that Swarm adds to it are looked for. */
export function translateSummaryItem(text: string, language: Language): string {
  return language === 'en' ? text : chinese().translateSummaryItem(text);
}

export function translateSummary(sections: SummarySection[], language: Language): SummarySection[] {
  return sections.map(({ kind, items }) => ({
    kind,
    items: items.map(({ task, text }) => ({ task, text: translateSummaryItem(text, language) })),
  }));
}

/** Translates the units and the punctuation in a text of durations, such as `2m 10s`. */
export function translateDurations(text: string, language: Language): string {
  if (language === 'en') return text;
  return text.replace(/(?<=\d)[a-z]{1,2}\b|, | \(|\)/g, (piece) => CHINESE.durations[piece] ?? piece);
}
