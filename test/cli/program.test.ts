import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { CHECKOUT } from '../support/repository.js';

const commands = createProgram().commands.map((command) => [command.name(), command]);

test.for(commands)('%s --help has an example', ([name, command]) => {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  expect(help).toMatch(new RegExp(`Examples:\\n  swarm ${name}\\b`));
});

test.for(commands)('%s and its flags are in the manual', ([name, command]) => {
  const lines = readFileSync(join(CHECKOUT, 'docs/commands.md'), 'utf8').split('\n');
  const rows = lines.filter((line) => line.startsWith(`| \`${name}`)).join('\n');
  for (const word of [name, ...command.options.map(({ long }) => long)]) expect(rows).toContain(word);
});
