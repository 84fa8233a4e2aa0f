import { dollars, type Usage } from '../../core/budget/usage.js';
import { ONLY_TASK } from '../../core/ids.js';
import type { Translations } from '../i18n/en.js';

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

export function ago(time: string, now: number, { locale, justNow }: Translations): string {
  const seconds = (now - Date.parse(time)) / 1000;
  const [unit, size] = UNITS.find(([, each]) => seconds >= each) ?? [];
  return unit ? new Intl.RelativeTimeFormat(locale).format(-Math.floor(seconds / size), unit) : justNow;
}

/** Formats a duration in its two largest units. */
export function duration(ms: number, { units }: Translations): string {
  const seconds = Math.max(0, ms / 1000);
  if (seconds < 60) return `${seconds < 10 ? seconds.toFixed(1) : Math.floor(seconds)}${units.s}`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes}${units.m} ${Math.floor(seconds % 60)}${units.s}`;
  return `${Math.floor(minutes / 60)}${units.h} ${minutes % 60}${units.m}`;
}

const CLOCK = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

export function clock(time: string | number): string {
  return CLOCK.format(new Date(time));
}

export function tokens(amount: number, { locale, tokenCount }: Translations): string {
  return tokenCount(amount.toLocaleString(locale, { notation: 'compact' }));
}

/** An unknown price is never shown as zero. */
export function cost({ usd, unpriced_turns: unpriced }: Usage, t: Translations): string {
  if (usd === null) return unpriced > 0 ? t.costUnknown : dollars(0);
  return `${dollars(usd)}${unpriced > 0 ? '+' : ''}`;
}

export function costInDetail(usage: Usage, t: Translations): string {
  const used = usage.input_tokens + usage.output_tokens;
  const unpriced = usage.unpriced_turns > 0 && t.unpricedTurns(usage.unpriced_turns);
  return [used > 0 && tokens(used, t), unpriced].filter(Boolean).join(' · ');
}

/** Also names a part of a task, such as `ID/check` or `ID+candidate-2`. */
export function nameOfTask(name: string, { onlyTask }: Translations): string {
  return name.replace(/^[^/+]+/, (id) => (id === ONLY_TASK ? onlyTask : id));
}

export function nameOfStage(name: string, { stageNames }: Translations): string {
  return stageNames.get(name) ?? name;
}

export function nameOfMeeting(id: string, t: Translations): string {
  return nameOfStage(id.replace(/_\d{8}_.*/, ''), t);
}

/** Numbers a stage or a meeting whose name has come before, so that the two can be told apart. */
export function nameInSeries(series: readonly { name: string }[], index: number, t: Translations): string {
  const name = series[index]?.name ?? '';
  const turn = series.slice(0, index + 1).filter((each) => each.name === name).length;
  return turn > 1 ? t.run.again(nameOfStage(name, t), turn) : nameOfStage(name, t);
}
