import { env } from 'vscode';
import { ONLY_TASK, taskLabel } from '../core/ids.js';
import { translate } from '../i18n/translate.js';

/** Puts Swarm's own words into VS Code's display language. Do not pass what an agent, a check or a person wrote. */
export function t(text: string): string {
  return translate(text, env.language.startsWith('zh') ? 'zh' : 'en');
}

/** An id that somebody chose is never translated, even if it is a word that the catalogue knows. */
export function taskName(id: string): string {
  return id === ONLY_TASK ? t(taskLabel(id)) : id;
}
