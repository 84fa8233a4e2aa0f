// Buffers for a process's output that stay small however much the process prints.
import { clipStart } from '../core/text.js';

/** Keeps the last `limit` characters. */
export class Tail {
  #text = '';

  constructor(private readonly limit: number) {}

  add(text: string): void {
    this.#text += text;
    if (this.#text.length > 2 * this.limit) this.#text = this.#text.slice(-this.limit - 1);
  }

  toString(): string {
    return clipStart(this.#text, this.limit);
  }
}

/** Turns chunks into whole lines. A line longer than `limit` is passed on in pieces. */
export class Lines {
  #unfinished = '';

  constructor(
    private readonly limit: number,
    private readonly onLine: (line: string) => void,
  ) {}

  add(text: string): void {
    const lines = text.split('\n');
    lines[0] = this.#unfinished + (lines[0] ?? '');
    this.#unfinished = lines.pop() ?? '';
    for (const line of lines) this.onLine(line);
    if (this.#unfinished.length > this.limit) this.flush();
  }

  flush(): void {
    if (this.#unfinished !== '') this.onLine(this.#unfinished);
    this.#unfinished = '';
  }
}
