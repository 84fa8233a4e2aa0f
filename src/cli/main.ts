#!/usr/bin/env node
import { CommanderError } from 'commander';
import { hasCode, messageOf, UserError } from '../core/errors.js';
import { defaultCommand } from './default-command.js';
import { EXIT } from './exit-codes.js';
import { chooseLanguage, t } from './language.js';
import { createProgram } from './program.js';
import { printError } from './terminal.js';

// A reader such as `head` may close the pipe early, which is not a failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => process.exit(hasCode(error, 'EPIPE') ? process.exitCode : EXIT.failed));
}

try {
  await chooseLanguage(process.argv.slice(2));
  await createProgram().parseAsync([...process.argv, ...(await defaultCommand(process.argv.slice(2)))]);
} catch (error) {
  process.exitCode = report(error);
}

function report(error: unknown): number {
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return EXIT.done;
  const isExpected = isUsage || error instanceof UserError;
  const message = isUsage
    ? error.message.replace(/^error: /, '').replace('(outputHelp)', 'name a command')
    : messageOf(error);

  if (!isUsage) printError(message);
  if (!isExpected) console.error(process.env.SWARM_DEBUG ? error : t('Set SWARM_DEBUG=1 to see where this came from.'));
  if (process.argv.includes('--json')) console.log(JSON.stringify({ error: message }));
  return isExpected ? EXIT.badInput : EXIT.failed;
}
