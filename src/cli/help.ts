import { UserError } from '../core/errors.js';
import { writtenPriority, type Priority } from '../core/scheduling/priority.js';
import { problemsIn } from '../core/validation/problems.js';
import { t } from './language.js';
import { keptWhole } from './terminal.js';

export function examples(...commands: string[]): string {
  return `\n${t('Examples:')}\n${commands.map((command) => `  ${keptWhole(command)}`).join('\n')}`;
}

/** Parses an option that may be repeated or hold comma-separated values. Commas in `{a,b}` belong to a glob. */
export function commaList(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(/,(?![^{}]*\})/).filter((item) => item.trim() !== '')];
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function priorityFlag(value: string | undefined): Priority | null {
  const { data, error } = writtenPriority.nullable().safeParse(value ?? null, { reportInput: true });
  if (error) throw new UserError(`--priority: ${problemsIn(error)[0]?.message ?? ''}`);
  return data;
}
