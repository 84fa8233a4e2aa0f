import { appendFileSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { printable } from '../core/text.js';
import { Lines } from '../process/output.js';
import type { StateFolder } from './state-folder.js';

const MAX_CHARACTERS = 100_000_000;
const MAX_LINE_LENGTH = 1_000_000;
const BUFFER_CHARACTERS = 256_000;

/** The whole output of one command, as plain text. It is kept only if the command fails. */
export class OutputFile {
  readonly path: string;
  readonly #lines: Lines;
  #buffer = '';
  #written = 0;

  /** `redact` gets whole lines, because a chunk of the stream can end in the middle of a key. */
  constructor(
    state: StateFolder,
    run: string,
    name: string,
    private readonly redact: (text: string) => string,
  ) {
    this.path = state.file('runs', run, 'output', `${name}-${crypto.randomUUID().slice(0, 6)}.log`);
    this.#lines = new Lines(MAX_LINE_LENGTH, (line) => (this.#buffer += `${line}\n`));
  }

  write(text: string): void {
    if (this.#written > MAX_CHARACTERS) return;
    this.#lines.add(text);
    if (this.#buffer.length > BUFFER_CHARACTERS) this.#flush();
  }

  /** Returns the file's path, or null if it could not be written. */
  keep(): string | null {
    this.#lines.flush();
    if (this.#written > MAX_CHARACTERS) this.#buffer += '[The output after the first 100 MB is left out.]\n';
    return this.#flush() ? this.path : null;
  }

  discard(): void {
    if (this.#written > 0) rmSync(this.path, { force: true });
  }

  /** A full disk must not end the command that is being logged. */
  #flush(): boolean {
    const text = this.#buffer;
    this.#buffer = '';
    this.#written += text.length;
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      appendFileSync(this.path, this.redact(printable(text)));
      return true;
    } catch {
      return false;
    }
  }
}
