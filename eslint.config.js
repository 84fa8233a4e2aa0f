import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import hooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

const INTERFACES = ['cli', 'server', 'mcp', 'web', 'vscode'];
const SERVICES = ['agents', 'models', 'prompts', 'git', 'store', 'humans', 'runtime'];
const FOLDERS = [...INTERFACES, ...SERVICES, 'api', 'client', 'core', 'workflows', 'activities', 'workers'];

const deterministic = {
  regex: `^(node:.*|${builtinModules.join('|')}|execa|@temporalio/(client|worker|activity))$`,
  message: 'This code runs inside workflows, so it must be pure.',
};

const inBrowser = { ...deterministic, message: 'This code runs in a browser.' };

/** Lets the files of `paths` import from the `allowed` folders only, and types alone from `typesOnly`. */
function layer(paths, allowed, { typesOnly = [], also = [] } = {}) {
  const from = (folders) => `^(\\.\\./)+(src/)?(${folders.join('|')})/`;
  const message = `Imports point one way: this folder may use ${allowed.join(', ')}. See docs/architecture.md.`;
  const patterns = [
    { regex: from(FOLDERS.filter((name) => !allowed.includes(name) && !typesOnly.includes(name))), message },
    ...typesOnly.map((name) => ({ regex: from([name]), allowTypeImports: true, message })),
    ...also,
  ];
  return {
    files: paths.map((path) => `${path}/**/*.{ts,tsx}`),
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

/** Linting takes half as long with these named as with `projectService`. */
const TYPED = {
  project: ['.', 'src/web', 'src/vscode', 'test'].map((folder) => `${folder}/tsconfig.json`),
  tsconfigRootDir: import.meta.dirname,
};

const inSrc = (names) => names.map((name) => `src/${name}`);

export default defineConfig(
  { ignores: ['dist', '**/node_modules', 'test/real/tools/python'] },
  js.configs.recommended,
  { files: ['**/*.{js,mjs}', 'bin/swarm'], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: TYPED },
    rules: {
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    // Tests need no annotations, so of the rules that use types they keep those that catch a lost `await`.
    files: ['test/**/*.ts'],
    extends: [ts.configs.disableTypeChecked],
    languageOptions: { parserOptions: TYPED },
    rules: { '@typescript-eslint/no-floating-promises': 'error', '@typescript-eslint/await-thenable': 'error' },
  },
  { files: ['src/web/**/*.{ts,tsx}'], extends: [hooks.configs.flat.recommended] },
  { rules: { curly: ['error', 'multi-line'], eqeqeq: 'error', 'max-lines': ['error', 300] } },
  layer(['src/core'], ['core'], { also: [deterministic] }),
  layer(['workflows'], ['core'], { typesOnly: ['activities'], also: [deterministic] }),
  layer(inSrc(SERVICES), [...SERVICES, 'core']),
  layer(['src/client'], ['client', ...SERVICES, 'core']),
  layer(['src/api'], ['api', 'core'], { also: [inBrowser] }),
  layer(inSrc(INTERFACES), ['api', 'client', 'core']),
  layer(['src/web'], ['api', 'core'], { also: [inBrowser] }),
  layer(['src/cli'], ['client', 'core', 'mcp']),
  layer(['activities'], [...SERVICES, 'core']),
  layer(['workers'], ['activities', 'client', 'server', ...SERVICES, 'core']),
);
