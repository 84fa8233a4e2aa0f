// Turns a stream of output into numbered lines, and keeps some of them in bounded memory.
import { clip, clipStart } from '../text.js';

const LONGEST_LINE = 2000;
/* eslint-disable no-control-regex -- these are the sequences for colours, the cursor and links */
const ESCAPE = /\u001b(?:\[[0-?]{0,60}[ -/]?[@-~]|\(B|\][^\u0007\u001b\n]{0,1000}(?:\u0007|\u001b\\))/g;
const UNFINISHED_ESCAPE = /\u001b(?:\[[0-?]{0,60}[ -/]?|\(|\][^\u0007\u001b\n]{0,1000}\u001b?)?$/;
/* eslint-enable no-control-regex */
const LONGEST_ESCAPE = 1004;

export interface Line {
  number: number;
  text: string;
}

/** Removes colour codes, including one that is split between two chunks. */
export class ColourFilter {
  #held = '';

  add(chunk: string): string {
    const text = (this.#held + chunk).replace(ESCAPE, '');
    this.#held = UNFINISHED_ESCAPE.exec(text.slice(-LONGEST_ESCAPE))?.[0] ?? '';
    return text.slice(0, text.length - this.#held.length);
  }
}

/** Gives each line as a terminal would leave it: text after a `\r` replaces the text before it. */
export class LineSplitter {
  #text = '';
  #returned = false;

  constructor(private readonly onLine: (text: string) => void) {}

  add(text: string): void {
    let start = 0;
    for (const { index, 0: separator } of text.matchAll(/[\r\n]/g)) {
      this.#append(text.slice(start, index));
      start = index + 1;
      this.#returned = separator === '\r';
      if (this.#returned) continue;
      this.onLine(this.unfinished);
      this.#text = '';
    }
    this.#append(text.slice(start));
  }

  get unfinished(): string {
    return clipMiddle(this.#text, LONGEST_LINE);
  }

  #append(text: string): void {
    if (text === '') return;
    this.#text = this.#returned ? text : this.#text + text;
    this.#returned = false;
    if (this.#text.length > 4 * LONGEST_LINE) {
      this.#text = this.#text.slice(0, LONGEST_LINE) + this.#text.slice(-LONGEST_LINE);
    }
  }
}

/** Keeps about `limit` characters of the first lines, and as many of the last lines. */
export class Ends {
  readonly first: Line[] = [];
  #firstSize = 0;
  #older: Line[] = [];
  #newer: Line[] = [];
  #newerSize = 0;

  constructor(private readonly limit: number) {}

  add(line: Line): void {
    if (this.#firstSize < this.limit) {
      this.first.push(line);
      this.#firstSize += line.text.length + 1;
    }
    if (this.#newerSize >= this.limit) [this.#older, this.#newer, this.#newerSize] = [this.#newer, [], 0];
    this.#newer.push(line);
    this.#newerSize += line.text.length + 1;
  }

  /** The last line comes first. */
  get last(): Line[] {
    return [...this.#older, ...this.#newer].reverse();
  }
}

export function clipMiddle(text: string, length: number): string {
  if (text.length <= length) return text;
  const half = Math.ceil(length / 2);
  return clip(text, half) + clipStart(text, length - half + 1).slice(1);
}
