import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { expect, test } from 'vitest';
import { CHECKOUT } from './support/repository.js';

const eslint = new ESLint({ cwd: CHECKOUT, overrideConfig: ts.configs.disableTypeChecked });

test.for([
  ['src/cli/a.ts', '../git/command.js', 'refused'],
  ['src/cli/a.ts', '../client/index.js', 'allowed'],
  ['src/core/plan/a.ts', '../../records/report/write.js', 'refused'],
  ['src/core/a.ts', 'node:fs', 'refused'],
  ['src/web/a.tsx', '../client/index.js', 'refused'],
  ['src/web/a.tsx', '../i18n/translate.js', 'allowed'],
  ['src/i18n/a.ts', 'node:fs', 'refused'],
  ['workflows/a.ts', '../src/i18n/translate.js', 'refused'],
  ['src/api/a.ts', 'node:fs', 'refused'],
  ['src/server/a.ts', '../state/run-log.js', 'refused'],
  ['src/git/a.ts', '../client/index.js', 'refused'],
  ['src/state/a.ts', '../config/trust.js', 'refused'],
  ['src/config/a.ts', '../state/state-folder.js', 'allowed'],
  ['src/client/a.ts', '../service/hooks.js', 'refused'],
  ['src/client/a.ts', '../../workflows/index.js', 'refused'],
  ['workflows/a.ts', '../activities/index.js', 'refused'],
  ['workflows/a.ts', '../src/git/command.js', 'refused'],
  ['workflows/a.ts', '../src/core/ids.js', 'allowed'],
  ['activities/a.ts', '../workers/logger.js', 'refused'],
])('in %s, importing %s is %s', async ([filePath, module, verdict]) => {
  const [{ messages }] = await eslint.lintText(`export { thing } from '${module}';\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(verdict === 'refused' ? ['no-restricted-imports'] : []);
});

test.for([
  "export { thing } from './run/state.js';",
  "export type { Thing } from './run/state.js';",
  "await import('./run/state.js');",
])('an import cycle is refused: %s', async (line) => {
  const [{ messages }] = await eslint.lintText(`${line}\n`, { filePath: 'src/core/text.ts' });
  expect(messages.map(({ message }) => message)).toEqual([
    expect.stringMatching(/cycle: src\/core\/text.ts → src\/core\/run\/state.ts → .*src\/core\/text.ts\.$/),
  ]);
});

test.for([
  ['export let count = 0;', 'refused'],
  ['export const seen = new Map();', 'refused'],
  ['export const names = [];', 'refused'],
  ['export class Counter { static count = 0; own = 0; }', 'refused'],
  ["export const NAMES = ['a'];", 'allowed'],
  ['export function make() { return new Map(); }', 'allowed'],
])('in a module that workflows share, `%s` is %s', async ([code, verdict]) => {
  for (const filePath of ['workflows/a.ts', 'src/core/a.ts']) {
    const [{ messages }] = await eslint.lintText(`${code}\n`, { filePath });
    const refusals = messages.filter(({ ruleId }) => ruleId === 'no-restricted-syntax');
    expect(refusals).toHaveLength(verdict === 'refused' ? 1 : 0);
  }
});
