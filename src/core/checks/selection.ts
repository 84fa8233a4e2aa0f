import { count } from '../text.js';
import { clipMiddle, type Line } from './output-lines.js';

/** A line that is cut to less than this says too little. */
const SHORTEST_CUT = 120;

/** How many lines a marker stands for, or undefined if the text is not a marker. */
export function linesLeftOut(text: string): number | undefined {
  const digits = /^\[([\d,]{1,15}) lines? left out\]$/.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits.replaceAll(',', ''));
}

function marker(lines: number): string {
  return `[${count(lines, 'line')} left out]`;
}

/** The lines chosen for an excerpt. With a marker at each gap, they never take more than `limit` characters. */
export class Selection {
  readonly #chosen = new Map<number, string>();
  readonly #markerSize: number;
  #size: number;

  constructor(
    private readonly lineCount: number,
    private readonly limit: number,
  ) {
    this.#markerSize = marker(lineCount).length + 1;
    this.#size = this.#markerSize;
  }

  /** Takes lines in order, until one does not fit into this share of the limit. Returns whether all were taken. */
  take(lines: readonly Line[], share: number): boolean {
    const ceiling = Math.min(this.limit, this.#size + share * this.limit);
    const width = Math.ceil(Math.min(share, 0.45) * this.limit);
    for (const { number, text } of lines) {
      if (this.#chosen.has(number)) continue;
      const shown = clipMiddle(
        text,
        Math.max(Math.min(SHORTEST_CUT, Math.floor(this.limit / 3)), width - this.#markerSize - 1),
      );
      const newGaps = 1 - Number(this.#isEdge(number - 1)) - Number(this.#isEdge(number + 1));
      const size = this.#size + shown.length + 1 + newGaps * this.#markerSize;
      if (size > ceiling) return false;
      this.#chosen.set(number, shown);
      this.#size = size;
    }
    return true;
  }

  toString(): string {
    const parts: string[] = [];
    let previous = 0;
    for (const [number, text] of [...this.#chosen].sort(([a], [b]) => a - b)) {
      if (number > previous + 1) parts.push(marker(number - previous - 1));
      parts.push(text);
      previous = number;
    }
    if (previous < this.lineCount) parts.push(marker(this.lineCount - previous));
    return parts.join('\n');
  }

  /** Whether a gap cannot extend over this line. */
  #isEdge(number: number): boolean {
    return number < 1 || number > this.lineCount || this.#chosen.has(number);
  }
}
