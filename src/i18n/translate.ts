import type { Language } from '../core/settings/settings.js';
import { Translator } from './translator.js';
import { CHINESE } from './zh/index.js';

export type { Language };

let chinese: Translator | undefined;

/** Translates a message that Swarm has worded in English. Text that the catalogue does not know stays as it is. */
export function translate(text: string, language: Language): string {
  return language === 'en' ? text : (chinese ??= new Translator(CHINESE)).translate(text);
}
