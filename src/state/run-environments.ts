// The environment of the command that submitted each live run. It holds keys, so it never enters a workflow's history.
import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import * as z from 'zod';
import { currentEnvironment, type Environment } from '../environment/current.js';
import { writeAtomically } from '../files/text-file.js';
import { isProcessTag } from '../process/tags.js';
import { shortHash, type StateFolder } from './state-folder.js';

const FOLDER = 'environments';
const CIPHER = 'aes-256-gcm';
const [IV_BYTES, TAG_BYTES] = [12, 16];

/** An agent may submit a run. The new run must not take itself for that agent's turn. */
const OF_A_TURN =
  /^SWARM_(RUN|TASK|AGENT|TURN|ATTEMPT|ROLE|MEETING|ROUND|ACCESS|MEMBER|MCP|USAGE|SCHEMA|ATTACHMENTS|PORT|EVENT)$/;
/** These differ between two terminals of one user, and decide no check. */
const OF_A_TERMINAL =
  /^(_|PWD|OLDPWD|SHLVL|COLUMNS|LINES|WINDOWID|GPG_TTY|STY|(TERM|TMUX|SSH|VSCODE|ITERM|KITTY|WEZTERM|GNOME|SWARM).*|.*SESSION(_ID|_KEY)?)$/;

export class RunEnvironments {
  constructor(private readonly state: StateFolder) {}

  /** The file is encrypted, so that a search through the state folder, or a copy of one run's folder, shows no key. */
  save(run: string, pass: number): Promise<void> {
    const variables = Object.entries(currentEnvironment()).filter(
      ([name]) => !isProcessTag(name) && !OF_A_TURN.test(name),
    );
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv(CIPHER, this.#key(), iv);
    const encrypted = Buffer.concat([cipher.update(JSON.stringify(Object.fromEntries(variables))), cipher.final()]);
    const path = this.state.file('runs', run, FOLDER, String(pass));
    return writeAtomically(path, Buffer.concat([iv, cipher.getAuthTag(), encrypted]), 0o600);
  }

  /** A run that an earlier release started, or that another host works on, has the environment of this process. */
  of(run: string | undefined): Environment {
    const pass = run === undefined ? undefined : this.#passes(run).at(-1);
    if (run === undefined || pass === undefined) return process.env;
    const bytes = readFileSync(this.state.file('runs', run, FOLDER, String(pass)));
    const decipher = createDecipheriv(CIPHER, this.#key(), bytes.subarray(0, IV_BYTES));
    decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
    const text = Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString();
    const ownTags = Object.entries(process.env).filter(([name]) => isProcessTag(name));
    return { ...z.record(z.string(), z.string()).parse(JSON.parse(text)), ...Object.fromEntries(ownTags) };
  }

  /** Two runs with the same digest get the same result from a check. */
  digestOf(run: string): string {
    const variables = Object.entries(this.of(run)).filter(([name]) => !OF_A_TERMINAL.test(name));
    return shortHash(JSON.stringify(variables.sort()), 16);
  }

  /** Deletes the environments of this pass and the earlier ones. */
  forget(run: string, lastPass: number): void {
    for (const pass of this.#passes(run)) if (pass <= lastPass) this.state.remove('runs', run, FOLDER, String(pass));
  }

  #passes(run: string): number[] {
    const folder = this.state.file('runs', run, FOLDER);
    const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^\d+$/.test(name)) : [];
    return names.map(Number).sort((a, b) => a - b);
  }

  #key(): Buffer {
    return createHmac('sha256', this.state.key).update('run environment').digest();
  }
}
