// A CLI renews its login by replacing a file, and the old login then stops working. A mounted file cannot be replaced,
// and the folder around it must stay read-only. So the sandbox gets a copy, which is kept equal to the original.
import {
  closeSync,
  constants,
  fstatSync,
  mkdtempSync,
  openSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import * as z from 'zod';
import { parseJson } from '../core/json.js';

const POLL_MS = 100;
const MAX_BYTES = 1_000_000;

interface Pair {
  original: string;
  copy: string;
  /** The text that both had when they were last equal. */
  agreed: string | null;
}

export class LoginCopies {
  readonly #pairs: Pair[] = [];
  #timer: NodeJS.Timeout | undefined;

  /** Returns a new folder in `parent`, with copies of these files of `folder`. */
  copy(folder: string, names: readonly string[], parent: string): string {
    const copies = mkdtempSync(join(parent, 'login-'));
    for (const name of names) {
      this.#pairs.push({ original: join(folder, name), copy: join(copies, name), agreed: null });
    }
    this.#update();
    this.#timer ??= setInterval(() => this.#update(), POLL_MS);
    return copies;
  }

  close(): void {
    clearInterval(this.#timer);
    this.#update();
  }

  #update(): void {
    for (const pair of this.#pairs) {
      try {
        updatePair(pair);
      } catch {
        // The disk may be full. The next poll tries again.
      }
    }
  }
}

function updatePair(pair: Pair): void {
  const [original, copy] = [readLogin(pair.original), readLogin(pair.copy, constants.O_NOFOLLOW)];
  if (original !== null && original !== pair.agreed) {
    // A program in the sandbox may have put a link in place of the copy, so the copy is replaced and not opened.
    const temporary = `${pair.copy}.${crypto.randomUUID()}`;
    writeFileSync(temporary, original, { flag: 'wx', mode: 0o600 });
    renameSync(temporary, pair.copy);
    pair.agreed = original;
  } else if (original !== null && copy !== null && copy !== pair.agreed) {
    writeFileAtomic.sync(pair.original, copy);
    pair.agreed = copy;
  }
}

/** Returns null unless the file holds a JSON object, which a file that is half written does not. */
function readLogin(path: string, flags = 0): string | null {
  let file: number | undefined;
  try {
    file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | flags);
    const stats = fstatSync(file);
    const text = stats.isFile() && stats.size <= MAX_BYTES ? readFileSync(file, 'utf8') : '';
    return parseJson(z.looseObject({}), text) ? text : null;
  } catch {
    return null;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
