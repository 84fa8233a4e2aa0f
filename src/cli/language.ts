import { parseArgs } from 'node:util';
import { languageAt } from '../client/setup/language.js';
import type { Language } from '../core/settings/settings.js';
import type { SummarySection } from '../core/summary/summary.js';
import type * as I18n from '../i18n/translate.js';

let chosen: Language = 'en';
/** Stays unloaded in English, which therefore starts no slower for the catalogue. */
let i18n: typeof I18n | undefined;

/** Runs before the arguments are parsed in earnest, because help and usage errors are translated too. */
export async function chooseLanguage(args: string[]): Promise<void> {
  const { directory } = parseArgs({
    args,
    strict: false,
    options: { directory: { type: 'string', short: 'C' } },
  }).values;
  chosen = await languageAt(typeof directory === 'string' ? directory : '.', process.env);
  if (chosen !== 'en') i18n = await import('../i18n/translate.js');
}

export function language(): Language {
  return chosen;
}

/** Puts Swarm's own words into the user's language. Do not pass what an agent, a check or a person wrote. */
export function t(text: string): string {
  return i18n?.translate(text, chosen) ?? text;
}

export function localDurations(text: string): string {
  return i18n?.translateDurations(text, chosen) ?? text;
}

export function localSummary(sections: SummarySection[]): SummarySection[] {
  return i18n?.translateSummary(sections, chosen) ?? sections;
}
