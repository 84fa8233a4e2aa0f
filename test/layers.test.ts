import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { expect, test } from 'vitest';
import { CHECKOUT } from './support/repository.js';

const eslint = new ESLint({ cwd: CHECKOUT, overrideConfig: ts.configs.disableTypeChecked });

test.for([
  ['src/cli/a.ts', '../git/command.js', 'refused'],
  ['src/cli/a.ts', '../client/index.js', 'allowed'],
  ['src/core/plan/a.ts', '../../store/report.js', 'refused'],
  ['src/core/a.ts', 'node:fs', 'refused'],
  ['src/web/a.tsx', '../client/index.js', 'refused'],
  ['src/api/a.ts', 'node:fs', 'refused'],
  ['src/server/a.ts', '../store/run-log.js', 'refused'],
  ['src/git/a.ts', '../client/index.js', 'refused'],
  ['src/client/a.ts', '../../workflows/index.js', 'refused'],
  ['workflows/a.ts', '../activities/index.js', 'refused'],
  ['workflows/a.ts', '../src/git/command.js', 'refused'],
  ['workflows/a.ts', '../src/core/ids.js', 'allowed'],
  ['activities/a.ts', '../workers/logger.js', 'refused'],
])('in %s, importing %s is %s', async ([filePath, module, verdict]) => {
  const [{ messages }] = await eslint.lintText(`export { thing } from '${module}';\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(verdict === 'refused' ? ['no-restricted-imports'] : []);
});
