import { ONLY_TASK, taskLabel } from '../../core/ids.js';
import { t } from '../language.js';

/** An id that somebody chose is never translated, even if it is a word that the catalogue knows. */
export function taskName(id: string): string {
  return id === ONLY_TASK ? t(taskLabel(id)) : id;
}
