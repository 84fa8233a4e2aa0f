import type { LogEntry } from '../../core/run/log.js';
import { t } from '../language.js';
import { colorsFor, fitted } from '../terminal.js';
import { taskName } from './names.js';

export function renderLogEntry({ at, kind, source, text }: LogEntry, stream: NodeJS.WriteStream): string {
  const colors = colorsFor(stream);
  const time = colors.dim(new Date(at).toTimeString().slice(0, 8));
  const name = source === 'run' ? t('run') : source.replace(/^[^/]+/, taskName);
  return kind === 'progress'
    ? fitted(`${time} ${colors.cyan(name)}: ${t(text)}`, stream)
    : `${time} ${colors.dim(`${name} │`)} ${text}`;
}
