import { clipStart } from '../text.js';
import { FailureFinder } from './failure-finder.js';
import type { Failure } from './failure.js';
import { ColourFilter, Ends, LineSplitter, type Line } from './output-lines.js';
import { linesLeftOut, Selection } from './selection.js';

/** An excerpt of up to this size has no room for the start of the output. */
const SHORT = 2000;
/** Below this size, the markers would leave no room for the output. */
const TINY = 150;

/**
 * Shortens the output of a check to `limit` characters, and keeps its failures. It takes the output in chunks of any
 * size, and its memory use does not grow with the output.
 */
export class FailureExcerpt {
  /** The output so far, until it is longer than the limit. */
  #whole: string | null = '';
  #lineCount = 0;
  readonly #ends: Ends;
  readonly #finder: FailureFinder;
  readonly #colours = new ColourFilter();
  readonly #lines = new LineSplitter((text) => this.#addLine(text));

  constructor(private readonly limit = 12_000) {
    this.#ends = new Ends(limit);
    this.#finder = new FailureFinder(limit);
  }

  add(text: string): void {
    const plain = this.#colours.add(text);
    if (this.#whole !== null) this.#whole = this.#whole.length + plain.length > this.limit ? null : this.#whole + plain;
    this.#lines.add(plain);
  }

  /** The names of the first 20 tests that failed, as the runner prints them. */
  get failedTests(): string[] {
    return this.#finder.failedTests(this.#lines.unfinished);
  }

  toString(): string {
    if (this.#whole !== null) return this.#whole;
    const text = this.#lines.unfinished;
    const end = text === '' ? this.#ends.last : [{ number: this.#lineCount + 1, text }, ...this.#ends.last];
    if (this.limit < TINY) return clipStart(joined(end.toReversed()), Math.max(2, this.limit));
    const selection = new Selection(this.#lineCount + Number(text !== ''), this.limit);
    const start = this.limit > SHORT ? this.#ends.first : [];
    const { failures } = this.#finder;
    if (failures.length > 0) this.#selectFailures(selection, failures, start, end);
    else this.#selectEnds(selection, start, end);
    return selection.toString();
  }

  #addLine(text: string): void {
    // The text can itself be an excerpt. Its gaps then count for the lines that they stand for.
    const leftOut = linesLeftOut(text);
    this.#lineCount += leftOut ?? 1;
    if (leftOut !== undefined) return;
    const line = { number: this.#lineCount, text };
    this.#ends.add(line);
    this.#finder.add(line);
  }

  /** The most useful lines are taken first. Each number is the most of the limit that a step can use. */
  #selectFailures(selection: Selection, failures: Failure[], start: Line[], end: Line[]): void {
    const { totals, errorLines } = this.#finder;
    const [first, ...others] = failures;
    if (first) selection.take([...first.title.slice(0, 2), ...first.message.slice(0, 3)], 1);
    if (totals) selection.take([totals], 1);
    if (first) takeFailure(selection, first, 0.55);
    selection.take(end.slice(0, 1), 0.3);
    selection.take(end, 0.1);
    selection.take(start, 0.05);
    if (this.limit > SHORT) selection.take(headings(failures), 0.15);
    for (const failure of others) takeFailure(selection, failure, 0.3);
    for (const { body } of failures) {
      selection.take(body.last, 0.1);
      selection.take(body.first, 0.1);
    }
    selection.take(errorLines.clear.flat(), 0.1);
    for (const { message } of failures) selection.take(message, 1);
    selection.take(end, 0.1);
  }

  #selectEnds(selection: Selection, start: Line[], end: Line[]): void {
    const { clear, possible } = this.#finder.errorLines;
    selection.take(end, this.limit > SHORT ? 0.3 : 0.55);
    selection.take(clear.flat(), 0.4);
    if (this.limit > SHORT) selection.take(possible, 0.1);
    selection.take(start, 0.2);
    selection.take(end, 1);
  }
}

export function excerptOf(text: string, limit: number): string {
  const excerpt = new FailureExcerpt(limit);
  excerpt.add(text);
  return excerpt.toString();
}

export function failedTestsIn(text: string): string[] {
  const excerpt = new FailureExcerpt();
  excerpt.add(text);
  return excerpt.failedTests;
}

function takeFailure(selection: Selection, { title, message, location, lead }: Failure, share: number): void {
  if (!selection.take(title.slice(0, 2), 1)) return;
  const isWhole = selection.take(message, share);
  if (location) selection.take([location], 1);
  if (isWhole) selection.take(lead, 0.1);
}

function headings(failures: Failure[]): Line[] {
  return failures.flatMap(({ title }) => title);
}

function joined(lines: Line[]): string {
  return lines.map(({ text }) => text).join('\n');
}
