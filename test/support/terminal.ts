import { join } from 'node:path';
import xterm from '@xterm/headless';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { hostProgram } from './host-programs.js';
import { CHECKOUT, CLI, type TestRepository } from './repository.js';

export const KEYS = { enter: '\r', down: '\x1b[B' };

const ROWS = 50;
/** After this many looks at the same question, its key counts as lost. A second key too soon could undo the first. */
const LOOKS_BEFORE_REPEATING = 10;

/** A program may wrap or pad a text, so texts are compared without their spaces. */
const squeezed = (text: string) => text.replaceAll(/\s/g, '');

/** A person who runs the CLI in a real pseudo-terminal, and looks at the screen of a terminal emulator. */
export class Terminal {
  readonly #process;
  readonly #emulator: xterm.Terminal;

  constructor({ root }: TestRepository, args: string[], { env = {}, columns = 160 } = {}) {
    const script = [join(CHECKOUT, 'test/support/terminal.py'), String(ROWS), String(columns)];
    this.#process = execa(hostProgram('python3'), [...script, process.execPath, CLI, ...args], {
      cwd: root,
      env: { TERM: 'xterm-256color', ...env },
      reject: false,
      buffer: false,
    });
    this.#emulator = new xterm.Terminal({ rows: ROWS, cols: columns, allowProposedApi: true, logLevel: 'off' });
    this.#process.stdout.on('data', (bytes) => this.#emulator.write(bytes));
    // Full-screen programs wait for the terminal to report its cursor and its type.
    this.#emulator.onData((report) => this.type(report));
    onTestFinished(() => this.close());
  }

  /** Null while the command runs. */
  get exitCode() {
    return this.#process.exitCode;
  }

  /** The screen and what has scrolled off it. A line that the terminal had to wrap is one line, as it was printed. */
  get text() {
    const { active } = this.#emulator.buffer;
    const rows = Array.from({ length: active.length }, (_, index) => active.getLine(index));
    return rows
      .map((row) => (row.isWrapped ? '' : '\n') + row.translateToString(true))
      .join('')
      .trim();
  }

  /** Waits until the command has ended, and returns the text that it left. */
  async finalText() {
    await this.#process;
    await new Promise<void>((resolve) => this.#emulator.write('', resolve));
    return this.text;
  }

  type(keys: string) {
    if (this.#process.stdin.writable) this.#process.stdin.write(keys);
  }

  /** Like closing the terminal's window, this sends SIGHUP to the command. */
  close() {
    this.#process.kill('SIGKILL');
  }

  /**
   * Waits until the screen shows the text. Meanwhile it presses the key of each question that is shown. A program may
   * discard the keys that come just after it has drawn a dialog, so a question that stays is answered again.
   */
  async sees(text: string, answers: Record<string, string> = {}) {
    let [shown, looks] = [undefined, 0];
    const look = () => {
      const screen = squeezed(this.text);
      if (screen.includes(squeezed(text))) return text;
      const question = Object.keys(answers).find((words) => screen.includes(squeezed(words)));
      [shown, looks] = [question, question === shown ? looks + 1 : 0];
      // The first look is skipped, because the program may still be drawing.
      if (question && looks % LOOKS_BEFORE_REPEATING === 1) this.type(answers[question]);
      return this.text;
    };
    await expect.poll(look, { interval: 400 }).toBe(text);
  }

  /** Types a line, and presses Enter until it has been taken. Soon after a paste, Enter only adds a line break. */
  async enter(line: string, isTaken: () => boolean) {
    this.type(`\x1b[200~${line}\x1b[201~`);
    await this.sees(line);
    const submit = () => {
      if (!isTaken()) this.type(KEYS.enter);
      return isTaken();
    };
    await expect.poll(submit, { interval: 1000, message: `the program takes "${line}"` }).toBe(true);
  }
}
