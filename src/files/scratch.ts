import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { removeTree } from './walk.js';

/** The path of a socket is limited to about 100 bytes. */
const MAX_PARENT_PATH_BYTES = 70;

/** A temporary folder for one turn, which only its owner can access. It is created on first use. */
export class Scratch {
  #folder: Promise<string> | undefined;

  async path(name: string): Promise<string> {
    this.#folder ??= mkdtemp(
      join(Buffer.byteLength(tmpdir()) > MAX_PARENT_PATH_BYTES ? '/tmp' : tmpdir(), 'swarm-turn-'),
    );
    return join(await this.#folder, name);
  }

  readonly write = async (name: string, content: string): Promise<string> => {
    const path = await this.path(name);
    // A program may have left a link under this name.
    await rm(path, { force: true });
    await writeFile(path, content, { flag: 'wx' });
    return path;
  };

  async remove(): Promise<void> {
    if (this.#folder) await removeTree(await this.#folder);
  }
}
