import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { CHECKOUT } from './repository.js';

export const KEYS = { enter: '\r', down: '\x1b[B' };

/** Programs draw spaces by moving the cursor, so text is compared without them. */
const squeezed = (text: string) => stripVTControlCharacters(text).replaceAll(/\s/g, '');

/** A person at a real pseudo-terminal. */
export class Terminal {
  readonly #process;
  #drawn = '';

  constructor(command: string[], { cwd }) {
    this.#process = execa(process.env.SWARM_TEST_PYTHON, [join(CHECKOUT, 'test/support/terminal.py'), ...command], {
      cwd,
      env: { TERM: 'xterm-256color' },
      reject: false,
      buffer: false,
    });
    this.#process.stdout.setEncoding('utf8').on('data', (text) => (this.#drawn += text));
    onTestFinished(() => void this.#process.kill());
  }

  /** Null while the command runs. */
  get exitCode() {
    return this.#process.exitCode;
  }

  /**
   * Waits until the text has been drawn since the last key was pressed. Meanwhile it presses the keys of each question
   * that is drawn. It does so slowly, because a dialog may start again if it is answered at once.
   */
  async sees(text: string, answers: Record<string, string> = {}) {
    const look = () => {
      const screen = squeezed(this.#drawn);
      const question = Object.keys(answers).find((words) => screen.includes(squeezed(words)));
      if (question && !screen.includes(squeezed(text))) this.#press(answers[question]);
      return screen;
    };
    await expect.poll(look, { interval: 500 }).toContain(squeezed(text));
  }

  /** Types a line, and presses Enter until it has been taken. Soon after a paste, Enter only adds a line break. */
  async enter(line: string, isTaken: () => boolean) {
    this.#press(`\x1b[200~${line}\x1b[201~`);
    await this.sees(line);
    const submit = () => {
      if (!isTaken()) this.#process.stdin.write(KEYS.enter);
      return isTaken();
    };
    await expect.poll(submit, { interval: 1000, message: `the program takes "${line}"` }).toBe(true);
  }

  #press(keys: string) {
    this.#drawn = '';
    this.#process.stdin.write(keys);
  }
}
