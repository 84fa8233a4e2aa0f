import { taskLabel } from '../../core/ids.js';
import type { LogEntry } from '../../core/run/log.js';
import type { Colors } from '../terminal.js';

export function renderLogEntry({ at, kind, source, text }: LogEntry, colors: Colors): string {
  const time = colors.dim(new Date(at).toTimeString().slice(0, 8));
  const name = source.replace(/^[^/]+/, taskLabel);
  return kind === 'progress' ? `${time} ${colors.cyan(name)}: ${text}` : `${time} ${colors.dim(`${name} │`)} ${text}`;
}
