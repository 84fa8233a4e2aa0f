import { appendFileSync, mkdirSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Lines, Tail } from '../agents/process/output.js';
import { parseJson } from '../core/json.js';
import { logEntrySchema, type CallRecord, type LogEntry } from '../core/log.js';
import { clip, count, printable } from '../core/text.js';
import type { StateFolder } from './state-folder.js';

const MAX_LINE = 8000;
/** Of one process's output, the log keeps this many bytes from the start, and `TAIL` characters from the end. */
const HEAD = 2_000_000;
const TAIL = 16_000;
const READ_CHUNK = 1 << 20;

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

  note(source: string, text: string): void {
    this.#append([line('progress', source, text)]);
  }

  /** A call is a step worth showing only if some route failed it. */
  call(source: string, text: string, call: CallRecord): void {
    const kind = call.passed_over.some((miss) => miss.tried && !['budget', 'interrupted'].includes(miss.kind))
      ? 'progress'
      : 'output';
    this.#append([line(kind, source, text, call)]);
  }

  /** `redact` gets whole lines, since a stream can break in the middle of a key. */
  output(source: string, redact: (text: string) => string = String): OutputLog {
    const overflow = new Tail(TAIL);
    const pending: string[] = [];
    const size = { logged: 0, leftOut: 0 };
    const lines = new Lines(MAX_LINE, (text) => {
      const entry = line('output', source, redact(text));
      size.logged += entry.length;
      pending.push(entry);
    });
    return {
      write: (text) => {
        if (size.logged < HEAD) {
          lines.add(text);
          this.#append(pending.splice(0));
        } else {
          overflow.add(text);
          size.leftOut += text.length;
        }
      },
      close: () => {
        if (size.leftOut > TAIL) lines.add(`\n[${count(size.leftOut - TAIL, 'character')} of output left out]\n`);
        lines.add(overflow.toString());
        lines.flush();
        this.#append(pending.splice(0));
      },
    };
  }

  size(): number {
    return statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
  }

  /** Passes on the whole entries from byte `offset`, and returns the offset to go on from. */
  async readFrom(offset: number, onEntry: (entry: LogEntry) => void): Promise<number> {
    const size = this.size();
    if (size <= offset) return offset;
    const file = await open(this.path);
    try {
      while (offset < size) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(READ_CHUNK), 0, READ_CHUNK, offset);
        const length = buffer.subarray(0, bytesRead).lastIndexOf('\n') + 1;
        if (length === 0) break;
        for (const text of buffer.toString('utf8', 0, length).split('\n')) {
          const entry = parseJson(logEntrySchema, text);
          if (entry) onEntry(entry);
        }
        offset += length;
      }
      return offset;
    } finally {
      await file.close();
    }
  }

  #append(entries: string[]): void {
    if (entries.length === 0) return;
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      appendFileSync(this.path, entries.join(''));
    } catch {
      // This runs in stream handlers, where throwing would end the service. No work depends on the log.
    }
  }
}

function line(kind: LogEntry['kind'], source: string, text: string, call?: CallRecord): string {
  const entry: LogEntry = {
    at: new Date().toISOString(),
    kind,
    source,
    text: printable(clip(text, 2 * MAX_LINE)),
    call,
  };
  return `${JSON.stringify(entry)}\n`;
}
