import { RUNTIME_FRAME, type FailureFormat } from './failure-formats.js';
import { Ends, type Line } from './output-lines.js';

const LEAD_LINES = 12;
const LOCATION = /\w\.[a-z]{1,5}:\d+/;
const THROWN = /^(?:# )?[\w.]*(?:Error|Exception)\b/;

/** One failure in the output, with its lines sorted by how much they tell. Its size is bounded by `limit`. */
export class Failure {
  /** The heading, and any other line that is needed to tell which test this is. */
  readonly title: Line[] = [];
  /** Every line of the body, including what the test printed. */
  readonly body: Ends;
  /** The first line that names a place in the source. */
  location: Line | undefined;
  readonly #message: Line[] = [];
  #messageSize = 0;
  #lead: Line[] = [];
  #crashReason: Line[] = [];
  #above: readonly Line[] = [];
  #isConfirmed: boolean;
  #isSuite = false;

  constructor(
    readonly format: FailureFormat,
    private readonly limit: number,
  ) {
    this.body = new Ends(limit);
    this.#isConfirmed = !format.needs;
  }

  /** `above` holds the lines just before the heading. */
  addHeading(line: Line, above: readonly Line[]): void {
    this.title.push(line);
    this.#above = above;
  }

  add(line: Line): void {
    const { text } = line;
    const { needs, suite, crash, message = /\S/, captured } = this.format;
    if (needs?.test(text)) this.#isConfirmed = true;
    if (suite?.test(text)) this.#isSuite = true;
    if (crash?.test(text)) this.#crashReason = fromLastThrow(this.#above);
    if (RUNTIME_FRAME.test(text)) return;
    this.body.add(line);
    if (!this.location && LOCATION.test(text)) this.location = line;
    if (!this.hasMessage && !message.test(text)) {
      this.#lead = [line, ...this.#lead.slice(0, LEAD_LINES - 1)];
    } else if (this.hasMessage && captured?.test(text)) {
      this.#messageSize = Infinity;
    } else if (this.#messageSize < this.limit) {
      this.#message.push(line);
      this.#messageSize += text.length + 1;
    }
  }

  get isReal(): boolean {
    return this.#isConfirmed && !this.#isSuite;
  }

  get hasMessage(): boolean {
    return this.#message.length > 0;
  }

  /** If no line looks like a message, the last lines of the body are the most likely to hold it. */
  get message(): Line[] {
    return this.hasMessage ? [...this.#crashReason, ...this.#message] : this.#lead;
  }

  /** The lines just before the message, such as the source of the test. The nearest comes first. */
  get lead(): Line[] {
    return this.#lead;
  }

  /** Equal for a failure and its repetition in a runner's summary. */
  get key(): string {
    return [this.title[0], this.#message[0] ?? this.#lead[0]].map((line) => line?.text.trim()).join('\n');
  }
}

function fromLastThrow(lines: readonly Line[]): Line[] {
  const start = lines.findLastIndex(({ text }) => THROWN.test(text));
  return start < 0 ? [] : lines.slice(start);
}
