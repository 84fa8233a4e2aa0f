import { existsSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import type { Command } from 'commander';
import { SwarmClient } from '../client/index.js';
import type { ClientOptions } from '../client/project.js';
import { readPipedText } from '../client/submit/piped-text.js';
import { EXIT } from './exit-codes.js';
import { t } from './language.js';
import { askYesOrNo, asPrintableJson, colorsFor, fitted, keptWhole, printNotice, shellQuote } from './terminal.js';

interface GlobalOptions {
  C?: string;
  json?: boolean;
  yes?: boolean;
}

/** One invocation of the CLI: its global options, its client, and the printing of its result. */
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

  /** Writes the command's result to stdout (`document` with --json, otherwise `lines`) and sets the exit code. */
  finish(document: object, lines: () => string[], exitCode: number = EXIT.done): void {
    this.finishUnwrapped(document, () => [fitted(lines().join('\n'), process.stdout)], exitCode);
  }

  /** Like `finish`, for lines that are all Swarm's own messages. They are translated. */
  tell(document: object, lines: () => string[]): void {
    this.finish(document, () => lines().map(t));
  }

  /** Like `finish`, for lines that must not be broken, such as those of a patch. */
  finishUnwrapped(document: object, lines: () => string[], exitCode: number = EXIT.done): void {
    const text = this.options.json ? asPrintableJson(document) : lines().join('\n');
    if (text !== '') process.stdout.write(`${text}\n`);
    process.exitCode = exitCode;
  }

  /** Finds a relative path in the working directory or, if it does not exist there, in the folder given with -C. */
  locate(path: string): string {
    return this.options.C && !isAbsolute(path) && !existsSync(path) ? join(this.options.C, path) : path;
  }

  /** Returns the full command line that this user would type to run `args`. */
  suggest(args: string): string {
    const script = process.argv[1] ?? '';
    const isCheckout =
      script.endsWith('/bin/swarm') && !(process.env.PATH ?? '').split(':').includes(script.slice(0, -'/swarm'.length));
    const relativePath = relative('.', script);
    const program = isCheckout ? shellQuote(relativePath.startsWith('..') ? script : relativePath) : 'swarm';
    return keptWhole([program, ...(this.options.C ? ['-C', shellQuote(this.options.C)] : []), args].join(' '));
  }
}

/** Joins the arguments into one text, or reads the text from stdin if the only argument is `-`. */
export async function textFromArguments(words: readonly string[]): Promise<string> {
  return words.length === 1 && words[0] === '-' ? readPipedText(printNotice) : words.join(' ');
}
