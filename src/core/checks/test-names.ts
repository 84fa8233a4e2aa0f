import { GO, NAME_LINES, type FailureFormat } from './failure-formats.js';

export const MOST_NAMES = 20;

/** The names of failed tests. Short names are used only if the output has no others. */
export interface TestNames {
  readonly full: readonly string[];
  readonly short: readonly string[];
}

export function withHeading(names: TestNames, heading: string, format: FailureFormat): TestNames {
  // TAP escapes the sign `#`.
  const name = format.heading.exec(heading)?.groups?.name?.replace(/\\#/g, '#').trim();
  if (!name) return names;
  if (format.hasShortName) return { ...names, short: including(names.short, name) };
  // Go names a test first, and then its subtests that failed.
  const others = format === GO ? names.full.filter((other) => !name.startsWith(`${other}/`)) : names.full;
  return { ...names, full: including(others, name) };
}

export function withNameLine(names: TestNames, text: string): TestNames {
  for (const pattern of NAME_LINES) {
    const name = pattern.exec(text)?.groups?.name;
    if (name) return { ...names, full: including(names.full, name) };
  }
  return names;
}

function including(names: readonly string[], name: string): readonly string[] {
  return names.length >= MOST_NAMES || names.includes(name) ? names : [...names, name];
}
