import type { Span } from '../../../core/run/timeline.js';

export interface Bar extends Pick<Span, 'subject' | 'phase'> {
  from: number;
  to: number;
}

export interface Lane {
  agent: string | null;
  /** An agent with several slots works in parallel, and so needs several rows. */
  rows: Bar[][];
}

/** Limits idle gaps, so that a long wait for a person does not squeeze all the work into a corner of the chart. */
const LONGEST_GAP = { share: 0.05, atLeastMs: 3000 };

/** Time spent waiting for an agent is omitted, because it belongs to no agent's lane. */
export function lanesOf(spans: readonly Span[], now: number): Lane[] {
  const lanes = new Map<string | null, Bar[][]>();
  for (const { agent, subject, phase, from, to } of spans) {
    if (phase === 'agent') continue;
    const start = Date.parse(from);
    const bar = { subject, phase, from: start, to: Math.max(start, to === null ? now : Date.parse(to)) };
    const rows = lanes.get(agent) ?? [];
    lanes.set(agent, rows);
    const free = rows.filter((row) => (row.at(-1)?.to ?? 0) <= bar.from);
    const row = free.find((each) => each.at(-1)?.subject === subject) ?? free[0];
    if (row) row.push(bar);
    else rows.push([bar]);
  }
  return [...lanes]
    .map(([agent, rows]) => ({ agent, rows }))
    .sort((a, b) => (a.agent ?? '\uffff').localeCompare(b.agent ?? '\uffff'));
}

/** Maps times to fractions of the chart's width, and back. */
export class Scale {
  readonly isShortened: boolean;
  /** The scale is linear between two adjacent points. */
  readonly #points: { time: number; at: number }[] = [];

  constructor(bars: readonly Bar[]) {
    const busy: { from: number; to: number }[] = [];
    for (const { from, to } of bars.toSorted((a, b) => a.from - b.from)) {
      const last = busy.at(-1);
      if (last && from <= last.to) last.to = Math.max(last.to, to);
      else busy.push({ from, to });
    }
    const worked = busy.reduce((sum, { from, to }) => sum + to - from, 0);
    const longest = Math.max(worked * LONGEST_GAP.share, LONGEST_GAP.atLeastMs);
    let [at, isShortened] = [0, false];
    busy.forEach(({ from, to }, index) => {
      const gap = from - (busy[index - 1]?.to ?? from);
      isShortened ||= gap > longest;
      this.#points.push({ time: from, at: (at += Math.min(gap, longest)) }, { time: to, at: (at += to - from) });
    });
    for (const point of this.#points) point.at /= at || 1;
    this.isShortened = isShortened;
  }

  shareOf(time: number): number {
    return this.#interpolate(time, 'time', 'at');
  }

  timeAt(share: number): number {
    return this.#interpolate(share, 'at', 'time');
  }

  #interpolate(value: number, from: 'time' | 'at', to: 'time' | 'at'): number {
    const index = this.#points.findIndex((point) => point[from] >= value);
    const [before, after] = [this.#points[index - 1], this.#points.at(index)];
    if (!before || !after) return after?.[to] ?? 0;
    return before[to] + ((value - before[from]) / (after[from] - before[from])) * (after[to] - before[to]);
  }
}
