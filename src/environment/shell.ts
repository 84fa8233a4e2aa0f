import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { currentEnvironment } from './current.js';

/**
 * The shells that understand commands written for `sh`, with the flags that keep them so. They read no start-up file,
 * because such a file could activate the user's own environment again.
 */
const FLAGS: Partial<Record<string, string[]>> = {
  bash: ['--norc'],
  zsh: ['--no-rcs', '-o', 'sh_word_split', '-o', 'no_nomatch'],
  ksh: [],
};

/** Returns the program and arguments that run `command` in the user's shell, or else in `/bin/sh`. */
export function inShell(command: string): string[] {
  const { SHELL: shell = '' } = currentEnvironment();
  const flags = Object.hasOwn(FLAGS, basename(shell)) && existsSync(shell) ? FLAGS[basename(shell)] : undefined;
  return [...(flags ? [shell, ...flags] : ['/bin/sh']), '-c', command];
}

/** With CI set, test runners run once instead of watching for changes. */
export function unattended(): { CI: string } {
  return { CI: currentEnvironment().CI ?? 'true' };
}
