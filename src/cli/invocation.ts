import { existsSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import type { Command } from 'commander';
import { SwarmClient } from '../client/index.js';
import type { ClientOptions } from '../client/project.js';
import { EXIT } from './exit-codes.js';
import { askYesOrNo, asPrintableJson, colorsFor, printNotice, shellWord } from './terminal.js';

interface GlobalOptions {
  C?: string;
  json?: boolean;
  yes?: boolean;
}

/** One use of the CLI: its global options, its client, and the printing of its result. */
export class Invocation {
  readonly options: GlobalOptions;
  readonly colors = colorsFor(process.stdout);

  constructor(command: Command, overrides: GlobalOptions = {}) {
    this.options = { ...command.optsWithGlobals<GlobalOptions>(), ...overrides };
  }

  get clientOptions(): ClientOptions {
    const { C: directory, yes } = this.options;
    return { directory, onNotice: printNotice, confirm: yes ? () => true : askYesOrNo };
  }

  async withClient(use: (client: SwarmClient) => Promise<void> | void): Promise<void> {
    const client = await SwarmClient.open(this.clientOptions);
    try {
      await use(client);
    } finally {
      await client.close();
    }
  }

  /** The one thing that a command writes to stdout: `document` with --json, and otherwise `lines`. */
  finish(document: object, lines: () => string[], exitCode: number = EXIT.done): void {
    const text = this.options.json ? asPrintableJson(document) : lines().join('\n');
    if (text !== '') process.stdout.write(`${text}\n`);
    process.exitCode = exitCode;
  }

  /** A path is taken from the working directory, or else from the folder that -C names. */
  locate(path: string): string {
    return this.options.C && !isAbsolute(path) && !existsSync(path) ? join(this.options.C, path) : path;
  }

  /** A command as this user would have to type it next. */
  suggest(args: string): string {
    const script = process.argv[1] ?? '';
    const isCheckout =
      script.endsWith('/bin/swarm') && !(process.env.PATH ?? '').split(':').includes(script.slice(0, -'/swarm'.length));
    const nearby = relative('.', script);
    const program = isCheckout ? shellWord(nearby.startsWith('..') ? script : nearby) : 'swarm';
    return [program, ...(this.options.C ? ['-C', shellWord(this.options.C)] : []), args].join(' ');
  }
}

/** The words of a request, or what is on stdin if they are `-`. */
export async function textFrom(words: readonly string[]): Promise<string> {
  return words.length === 1 && words[0] === '-' ? readAll(process.stdin) : words.join(' ');
}
