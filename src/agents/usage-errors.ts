// Reads what argument parsers print when they refuse a command line.

/** The group of each pattern has the names of the refused arguments. */
const COMPLAINTS = [
  // Commander: unknown option '--x'. Clap: unexpected argument '--x' found. Yargs: Unknown arguments: x, y.
  /\b(?:unknown|unrecognized|unexpected|no such) (?:option|argument|(?:sub)?command|(?:feature )?flag|configuration field)s?:? (\S+(?:(?<=,) \S+)*)/gi,
  // Commander: option '--x <mode>' argument 'y' is invalid.
  /\boption '(?:-\w, )?(--[\w-]+)[^']*' (?:argument|cannot be used with)/g,
  // Clap: invalid value 'y' for '--x <MODE>'.
  /\b(?:invalid value '.*' for|a value is required for|error: the argument) '(--[\w-]+)/g,
  // Yargs: Argument: x, Given: "y", Choices: …
  /\bArgument: ([\w-]+), Given:/g,
  // Claude Code, for a value that it checks after parsing.
  /^Error: (--[\w-]+) is not valid/gm,
  // Codex, for a value of `--config`.
  /^Error loading config\.toml: .*\nin `(.+)`/gm,
];

/** Finds a complaint about one of the `given` arguments. A complaint about anything else comes from another program. */
export function complaintIn(output: string, given: readonly string[]): { argument: string; line: string } | null {
  for (const { 1: names = '', index } of COMPLAINTS.flatMap((pattern) => [...output.matchAll(pattern)])) {
    const position = given.findIndex((arg) => names.match(/[\w-]+(?:\.[\w-]+)*/g)?.some((name) => isNamed(arg, name)));
    const [before = '', arg] = [given[position - 1], given[position]];
    if (arg === undefined) continue;
    const [line = ''] = output.slice(output.lastIndexOf('\n', index) + 1).split('\n', 1);
    const isValue = !arg.startsWith('-') && before.startsWith('--') && !/command/i.test(line);
    return { argument: isValue ? `${before} ${keyOf(arg)}` : keyOf(arg), line: line.trim() };
  }
  return null;
}

/** Yargs names a flag without its dashes, and Codex names a setting inside the table that it was given. */
function isNamed(arg: string, name: string): boolean {
  const key = keyOf(arg);
  return key === name || key === `--${name}` || name.startsWith(`${key}.`);
}

function keyOf(arg: string): string {
  return arg.replace(/=.*/s, '');
}

/**
 * OpenCode prints its usage page and no complaint. Returns the `given` arguments that the page does not allow, or null
 * if the output is not such a page. The page omits hidden flags, so it can explain a refusal but cannot predict one.
 */
export function argumentsNotInUsage(output: string, given: readonly string[]): string[] | null {
  const entries = output.split(/^ +(?:-\w, )?(?=--\w)/m).slice(1);
  const entryOf = (flag: string) => entries.find((entry) => /^[\w-]+/.exec(entry)?.[0] === flag);
  const isAboutOtherArgument = COMPLAINTS.some((pattern) => output.match(pattern));
  if (isAboutOtherArgument || !entryOf('--help')?.includes('show help')) return null;

  const [first = ''] = given;
  if (/^[a-z]+$/.test(first) && !new RegExp(`^ *\\S+ ${first}\\b`, 'm').test(output)) return [first];
  return given.flatMap((arg, index) => {
    if (!/^--\w/.test(arg)) return [];
    const entry = entryOf(keyOf(arg));
    if (entry === undefined) return keyOf(arg);
    const choices = /\[choices: ([^\]]*)/.exec(entry)?.[1];
    const value = arg.split('=')[1] ?? given[index + 1] ?? '';
    return choices === undefined || choices.includes(`"${value}"`) ? [] : `${keyOf(arg)} ${value}`;
  });
}
