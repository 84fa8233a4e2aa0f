import { existsSync } from 'node:fs';
import { readdir, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { IGNORE_FILE } from '../config/scaffold.js';
import { asJson, createRecord, resolveRecordPath, writeRecord } from '../files/doc-folder.js';
import { fileStamp } from '../files/text-file.js';
import { AGENT_FILES } from './status-files.js';

/** Restoring files while `rm -r` or `git clean` is still running would make that command fail. */
const RESTORE_AFTER_MS = 300;

/** Keeps the status files in .doc/ up to date, and writes only the files that differ. */
export class FileMirror {
  readonly #written = new Map<string, { text: string; stamp: string }>();

  constructor(private readonly root: string) {}

  /** Whether another process has deleted or changed one of the files. */
  wasChangedExternally(): boolean {
    return (
      existsSync(join(this.root, '.doc')) &&
      [...this.#written].some(([path, { stamp }]) => fileStamp(join(this.root, path)) !== stamp)
    );
  }

  /** If one file cannot be written, the other files are still written. */
  async sync(files: Record<string, object>): Promise<void> {
    if (this.wasChangedExternally()) await sleep(RESTORE_AFTER_MS);
    // If a person deleted the whole folder, it is not restored until Swarm is next used.
    if (!existsSync(join(this.root, '.doc'))) return;
    await createRecord(this.root, IGNORE_FILE[0], () => IGNORE_FILE[1]);
    const paths = Object.keys(files).map((name) => `.doc/${name}`);
    for (const path of this.#written.keys()) if (!paths.includes(path)) this.#written.delete(path);
    const results = await Promise.allSettled([
      ...Object.entries(files).map(([name, record]) => this.#write(`.doc/${name}`, asJson(record))),
      this.#removeFormerAgents(files),
    ]);
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  async #write(path: string, text: string): Promise<void> {
    const [known, file] = [this.#written.get(path), join(this.root, path)];
    if (known?.text === text && known.stamp === fileStamp(file)) return;
    await writeRecord(this.root, path, text, { flush: false });
    this.#written.set(path, { text, stamp: fileStamp(file) });
  }

  async #removeFormerAgents(files: Record<string, object>): Promise<void> {
    const agents = dirname(await resolveRecordPath(this.root, '.doc/agents/registry.json'));
    for (const entry of await readdir(agents, { withFileTypes: true })) {
      if (!entry.isDirectory() || `agents/${entry.name}/state.json` in files) continue;
      await Promise.all(AGENT_FILES.map((name) => rm(join(agents, entry.name, `${name}.json`), { force: true })));
      // This fails if the folder has other files. They are not Swarm's, so they stay.
      await rmdir(join(agents, entry.name)).catch(() => undefined);
    }
  }
}
