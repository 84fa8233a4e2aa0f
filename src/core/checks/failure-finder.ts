import { ErrorLines } from './error-lines.js';
import { FORMATS, GO, TOTALS, type FailureFormat } from './failure-formats.js';
import { Failure } from './failure.js';
import { GoLogs } from './go-logs.js';
import type { Line } from './output-lines.js';
import { MOST_NAMES, withHeading, withNameLine, type TestNames } from './test-names.js';

/** For failed tests and for other errors, each. */
const MOST_FAILURES = 100;
const LINES_ABOVE = 30;

/** Reads output line by line, and keeps the first failures. */
export class FailureFinder {
  readonly errorLines = new ErrorLines();
  /** The last line that counts the failures. */
  totals: Line | undefined;
  readonly #tests = new Map<string, Failure>();
  readonly #errors = new Map<string, Failure>();
  readonly #goLogs: GoLogs;
  #names: TestNames = { full: [], short: [] };
  #open: { failure: Failure; indent: number } | undefined;
  readonly #above: Line[] = [];

  constructor(private readonly limit: number) {
    this.#goLogs = new GoLogs(limit);
  }

  add(line: Line): void {
    this.#names = withNameLine(this.#names, line.text);
    if (TOTALS.test(line.text)) this.totals = line;
    const format = formatOf(line.text);
    const open = this.#open?.failure;
    if (open && this.#continues(line.text, format)) {
      open.add(line);
    } else if (open && open.format === format && format.sharesBody && !open.hasMessage) {
      if (open.title.length < MOST_NAMES) open.title.push(line);
    } else {
      this.#close();
      if (format) this.#start(line, format);
      else this.#goLogs.add(line);
      if (!format || format.needs) this.errorLines.add(line);
    }
    if (this.#above.push(line) > LINES_ABOVE) this.#above.shift();
  }

  /** Tests come first. Those without any text, such as the parent of a Go subtest, come last. */
  get failures(): Failure[] {
    const open = this.#open?.failure;
    const isNew = open?.isReal && !this.#listFor(open).has(open.key);
    const all = [...this.#tests.values(), ...this.#errors.values(), ...(isNew ? [open] : [])];
    const rank = ({ format, message }: Failure): number => (!format.isTest ? 1 : message.length > 0 ? 0 : 2);
    return all.sort((a, b) => rank(a) - rank(b));
  }

  /** `unfinished` is a last line that has no line break yet. */
  failedTests(unfinished: string): string[] {
    let names = withNameLine(this.#namesWithOpen(), unfinished);
    const format = formatOf(unfinished);
    if (format && !format.needs) names = withHeading(names, unfinished, format);
    return [...(names.full.length > 0 ? names.full : names.short)];
  }

  #continues(text: string, starts: FailureFormat | undefined): boolean {
    if (!this.#open) return false;
    const { failure, indent } = this.#open;
    const { until, alsoBody, isTest } = failure.format;
    if (until) return !until.test(text) && !starts?.isTest && (isTest === true || !starts);
    if (failure.format === GO && /^\s*--- [A-Z]{4}: /.test(text)) return false;
    const depth = text.search(/\S/);
    return depth < 0 || depth > indent || (alsoBody?.test(text) ?? false);
  }

  #start(line: Line, format: FailureFormat): void {
    const log = format === GO ? this.#goLogs.take(GO.heading.exec(line.text)?.groups?.name ?? '') : undefined;
    const failure = log ?? new Failure(format, this.limit);
    failure.addHeading(line, format.crash ? [...this.#above] : []);
    this.#open = { failure, indent: line.text.search(/\S/) };
  }

  #close(): void {
    const failure = this.#open?.failure;
    this.#names = this.#namesWithOpen();
    this.#open = undefined;
    if (!failure?.isReal) return;
    const list = this.#listFor(failure);
    if (list.size < MOST_FAILURES && !list.has(failure.key)) list.set(failure.key, failure);
  }

  #namesWithOpen(): TestNames {
    const failure = this.#open?.failure;
    if (!failure?.isReal) return this.#names;
    return failure.title.reduce((names, { text }) => withHeading(names, text, failure.format), this.#names);
  }

  #listFor({ format }: Failure): Map<string, Failure> {
    return format.isTest ? this.#tests : this.#errors;
  }
}

function formatOf(text: string): FailureFormat | undefined {
  return FORMATS.find(({ heading }) => heading.test(text));
}
