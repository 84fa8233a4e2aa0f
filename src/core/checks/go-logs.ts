import { GO } from './failure-formats.js';
import { Failure } from './failure.js';
import type { Line } from './output-lines.js';

const MOST_LOGS = 300;

/** With `-v`, Go prints the messages of a test while it runs, which can be long before it says that the test failed. */
export class GoLogs {
  readonly #logs = new Map<string, Failure>();
  #running: { name: string; line: Line } | undefined;

  constructor(private readonly limit: number) {}

  add(line: Line): void {
    const [, sign, name] = /^\s*(===|---) (?:RUN|CONT|NAME|PASS:|SKIP:) +(\S+)/.exec(line.text) ?? [];
    if (name !== undefined) {
      this.#running = sign === '===' ? { name, line } : undefined;
      if (sign === '---') this.#logs.delete(name);
    } else if (line.text.startsWith('    ')) {
      this.#logFor(line)?.add(line);
    }
  }

  /** Hands over what a test has printed so far. */
  take(name: string): Failure | undefined {
    const log = this.#logs.get(name);
    this.#logs.delete(name);
    this.#running = undefined;
    return log;
  }

  #logFor({ text }: Line): Failure | undefined {
    if (!this.#running) return undefined;
    const { name, line } = this.#running;
    // Subtests get their verdicts only at the end of their parent, so some room is kept for likely failures.
    if (!this.#logs.has(name) && this.#logs.size < (GO.message?.test(text) ? 2 : 1) * MOST_LOGS) {
      const log = new Failure(GO, this.limit);
      log.title.push(line);
      this.#logs.set(name, log);
    }
    return this.#logs.get(name);
  }
}
