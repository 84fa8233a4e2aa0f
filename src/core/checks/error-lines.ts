import type { Line } from './output-lines.js';

const MOST_ERRORS = 40;
const LINES_AFTER = 4;

const HINT = /error|exception|fail|fatal|panic|assert|fault|traceback|[✖✕✗×✘]|^\s*\d+\) /i;
const PASSED =
  /^\s*(?:[✓✔√▶]|ok\b|PASS|--- (?:PASS|SKIP)|=== |# Subtest|\[ *(?:OK|RUN|PASS\w*) *\])|(?:\bok|\bPASSED|\bPassed)(?: +[[(\d].{0,20})?$|\b0 (?:errors|fail)|\b(?:Failures:|fail) 0/;
const CLEAR =
  /(?:Error|Exception)(?: \[\w+\])?:|\b(?:error|fatal):|\b(?:FAIL|FAILED|FAILURE|FATAL)\b|: Failure$|^Traceback |Segmentation fault|[Aa]ssertion.{0,200} failed|^\s*(?:[✖✕✗×✘]|\d+\) )|^\s+\d+:\d+ +error /;
const POSSIBLE = /\b(?:errors?|exception|failed|failure|fatal|panic)\b/i;

/** Collects lines that look like errors, for output whose format is not known. */
export class ErrorLines {
  /** Each error with the lines after it. */
  readonly clear: Line[][] = [];
  /** Lines that only mention an error. */
  readonly possible: Line[] = [];
  readonly #seen = new Set<string>();
  #open: Line[] | undefined;

  add(line: Line): void {
    const { text } = line;
    if (this.#open && (this.#open.length > LINES_AFTER || PASSED.test(text))) this.#open = undefined;
    this.#open?.push(line);
    if (!HINT.test(text) || PASSED.test(text)) return;
    if (CLEAR.test(text)) {
      if (this.clear.length < MOST_ERRORS && this.#isNew(text)) this.clear.push((this.#open = [line]));
    } else if (this.possible.length < MOST_ERRORS && POSSIBLE.test(text) && this.#isNew(text)) {
      this.possible.push(line);
    }
  }

  /** A log can repeat one message many times, with other numbers in it. */
  #isNew(text: string): boolean {
    const shape = text.replace(/\d+/g, '0');
    if (this.#seen.has(shape)) return false;
    this.#seen.add(shape);
    return true;
  }
}
