import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { CHECKOUT } from './repository.js';

export const KEYS = { enter: '\r', down: '\x1b[B', up: '\x1b[A' };

/** Programs draw spaces by moving the cursor, so text is compared without them. */
const squeezed = (text: string) => stripVTControlCharacters(text).replaceAll(/\s/g, '');

/** A person at a real pseudo-terminal. */
export class Terminal {
  readonly #process;
  #drawn = '';

  constructor(command: string[], { cwd, env = {} }) {
    this.#process = execa(process.env.SWARM_TEST_PYTHON, [join(CHECKOUT, 'test/support/terminal.py'), ...command], {
      cwd,
      env: { ...env, TERM: 'xterm-256color' },
      reject: false,
      buffer: false,
    });
    this.#process.stdout.setEncoding('utf8').on('data', (text) => (this.#drawn += text));
    onTestFinished(() => void this.#process.kill());
  }

  async exitCode() {
    return (await this.#process).exitCode;
  }

  /** Waits until the text has been drawn since the last key was pressed. */
  async sees(text: string) {
    await expect.poll(() => squeezed(this.#drawn)).toContain(squeezed(text));
  }

  press(keys: string) {
    this.#drawn = '';
    this.#process.stdin.write(keys);
  }

  /** Types a line. It waits for the echo before Enter, which would otherwise count as part of a paste. */
  async enter(line: string) {
    this.press(`\x1b[200~${line}\x1b[201~`);
    await this.sees(line);
    this.press(KEYS.enter);
  }
}
