import { parseJson } from '../core/json.js';
import {
  logEntrySchema,
  matchesFilter,
  type CallRecord,
  type LogEntry,
  type LogPage,
  type LogQuery,
} from '../core/run/log.js';
import { clip, count, printable } from '../core/text.js';
import { appendLines, readBackwards, readForwards, sizeOf } from '../files/json-lines.js';
import { Lines, Tail } from '../process/output.js';
import type { StateFolder } from './state-folder.js';

const MAX_LINE_LENGTH = 8000;
/** The log keeps this many bytes from the start of a process's output, and `TAIL_CHARS` characters from its end. */
const HEAD_BYTES = 2_000_000;
const TAIL_CHARS = 16_000;
const PAGE_ENTRIES = 500;

export interface OutputLog {
  write: (text: string) => void;
  close: () => void;
}

/** One run's log: a line of JSON for each step and each line of output. */
export class RunLog {
  readonly path: string;

  constructor(state: StateFolder, run: string) {
    this.path = state.file('runs', run, 'log.jsonl');
  }

  step(source: string, text: string): void {
    this.#append([line('progress', source, text)]);
  }

  /** A call is logged as progress only if a route failed. */
  call(source: string, text: string, call: CallRecord): void {
    const kind = call.passed_over.some((miss) => miss.tried && !['budget', 'interrupted'].includes(miss.kind))
      ? 'progress'
      : 'output';
    this.#append([line(kind, source, text, { call })]);
  }

  /** `redact` gets whole lines, because a chunk of the stream can end in the middle of a key. */
  output(source: string, redact: (text: string) => string = String, also: string[] = []): OutputLog {
    const overflow = new Tail(TAIL_CHARS);
    const pending: string[] = [];
    const size = { logged: 0, leftOut: 0 };
    const lines = new Lines(MAX_LINE_LENGTH, (text) => {
      const entry = line('output', source, redact(text), also.length > 0 ? { also } : {});
      size.logged += entry.length;
      pending.push(entry);
    });
    return {
      write: (text) => {
        if (size.logged < HEAD_BYTES) {
          lines.add(text);
          this.#append(pending.splice(0));
        } else {
          overflow.add(text);
          size.leftOut += text.length;
        }
      },
      close: () => {
        if (size.leftOut > TAIL_CHARS) {
          lines.add(`\n[${count(size.leftOut - TAIL_CHARS, 'character')} of output left out]\n`);
        }
        lines.add(overflow.toString());
        lines.flush();
        this.#append(pending.splice(0));
      },
    };
  }

  size(): number {
    return sizeOf(this.path);
  }

  /** Calls `onEntry` for each complete entry from byte `offset`, and returns the offset for the next read. */
  readFrom(offset: number, onEntry: (entry: LogEntry) => void): Promise<number> {
    return readForwards(this.path, offset, (text) => {
      const entry = parseJson(logEntrySchema, text.toString());
      if (entry) onEntry(entry);
    });
  }

  async page({ from, before = Infinity, limit = PAGE_ENTRIES, ...filter }: LogQuery): Promise<LogPage> {
    const entries: LogPage['entries'] = [];
    // Filter before parsing: parsing is the slow step, and most lines of a long log belong to other tasks.
    const mentions = filter.task === undefined ? ['"'] : [`"${filter.task}"`, `"${filter.task}/`];
    const needles = mentions.map((each) => Buffer.from(each));
    const collect = (text: Buffer, offset: number) => {
      const entry = needles.some((needle) => text.includes(needle)) && parseJson(logEntrySchema, text.toString());
      if (entry && matchesFilter(entry, filter)) entries.push({ ...entry, offset });
      return entries.length < limit;
    };
    if (from !== undefined) return { entries, start: from, next: await readForwards(this.path, from, collect) };
    const read = await readBackwards(this.path, before, collect);
    return { entries: entries.reverse(), start: read.from, next: read.to };
  }

  #append(entries: string[]): void {
    appendLines(this.path, entries);
  }
}

function line(kind: LogEntry['kind'], source: string, text: string, more: Partial<LogEntry> = {}): string {
  const entry: LogEntry = {
    at: new Date().toISOString(),
    kind,
    source,
    text: printable(clip(text, 2 * MAX_LINE_LENGTH)),
    ...more,
  };
  return JSON.stringify(entry);
}
