export function examples(...commands: string[]): string {
  return `\nExamples:\n${commands.map((command) => `  ${command}`).join('\n')}`;
}

/** Parses an option that may be repeated, or hold several values between commas. Commas in `{a,b}` belong to a glob. */
export function commaList(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(/,(?![^{}]*\})/).filter((item) => item.trim() !== '')];
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
