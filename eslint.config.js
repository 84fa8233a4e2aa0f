import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import hooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noImportCycle } from './scripts/lint/no-import-cycle.js';

/** The folders of `src/` below the interfaces, lowest first. Each may import only from those before it. */
const LAYERS = [
  'core',
  'i18n',
  'files',
  'environment',
  'network',
  'git',
  'process',
  'sandbox',
  'prompts',
  'models',
  'agents',
  'state',
  'delivery',
  'inbox',
  'config',
  'records',
  'status',
  'temporal',
  'service-control',
  'client',
  'service',
];
const INTERFACES = ['cli', 'server', 'mcp', 'web', 'vscode'];
const FOLDERS = [...LAYERS, ...INTERFACES, 'api', 'workflows', 'activities', 'workers'];

const ownRules = { 'no-import-cycle': noImportCycle };

const upTo = (name) => LAYERS.slice(0, LAYERS.indexOf(name) + 1);

const deterministic = {
  regex: `^(node:.*|${builtinModules.join('|')}|execa|@temporalio/(client|worker|activity))$`,
  message: 'This code runs inside workflows, so it must be pure.',
};

/** Where a variable or a property lives as long as its module does. */
const TOP_LEVEL = ':matches(Program, Program > ExportNamedDeclaration) > VariableDeclaration';
const MUTABLE_VALUE =
  ':matches(NewExpression, ArrayExpression[elements.length=0], ObjectExpression[properties.length=0])';
const noModuleState = [
  `${TOP_LEVEL}[kind!="const"]`,
  `${TOP_LEVEL} > VariableDeclarator > ${MUTABLE_VALUE}`,
  'PropertyDefinition[static=true]',
].map((selector) => ({ selector, message: 'All workflows share this module, so it must hold no state.' }));

const inBrowser = { ...deterministic, message: 'This code runs in a browser.' };

/** Lets the files below `path` import from the `allowed` folders only, and types alone from `typesOnly`. */
function layer(path, allowed, { typesOnly = [], also = [] } = {}) {
  const from = (folders) => `^(\\.\\./)+(src/)?(${folders.join('|')})/`;
  const message = `Imports point one way: this folder may use ${allowed.join(', ')}. See docs/architecture.md.`;
  const patterns = [
    { regex: from(FOLDERS.filter((name) => !allowed.includes(name) && !typesOnly.includes(name))), message },
    ...typesOnly.map((name) => ({ regex: from([name]), allowTypeImports: true, message })),
    ...also,
  ];
  return {
    files: [`${path}/**/*.{ts,tsx}`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

/** Listing the projects makes linting twice as fast as `projectService` does. */
const TYPED = {
  project: ['.', 'src/web', 'src/vscode', 'test'].map((folder) => `${folder}/tsconfig.json`),
  tsconfigRootDir: import.meta.dirname,
};

export default defineConfig(
  { ignores: ['dist', '**/node_modules', 'test/real/tools/{python,release}'] },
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
    // Tests need no annotations, so the only typed rules for them are those that catch a missing `await`.
    files: ['test/**/*.ts'],
    extends: [ts.configs.disableTypeChecked],
    languageOptions: { parserOptions: TYPED },
    rules: { '@typescript-eslint/no-floating-promises': 'error', '@typescript-eslint/await-thenable': 'error' },
  },
  { files: ['src/web/**/*.{ts,tsx}'], extends: [hooks.configs.flat.recommended] },
  { rules: { curly: ['error', 'multi-line'], eqeqeq: 'error', 'max-lines': ['error', 300] } },
  { files: ['**/*.{ts,tsx}'], plugins: { swarm: { rules: ownRules } }, rules: { 'swarm/no-import-cycle': 'error' } },
  { files: ['workflows/**', 'src/core/**'], rules: { 'no-restricted-syntax': ['error', ...noModuleState] } },
  LAYERS.map((name) => layer(`src/${name}`, upTo(name), { also: name === 'core' ? [deterministic] : [] })),
  layer('src/i18n', upTo('i18n'), { also: [inBrowser] }),
  layer('src/api', ['api', 'core'], { also: [inBrowser] }),
  layer('src/web', ['api', 'core', 'i18n'], { also: [inBrowser] }),
  layer('src/vscode', ['api', 'client', 'core', 'i18n']),
  layer('src/mcp', ['client', 'core']),
  layer('src/cli', ['client', 'core', 'i18n', 'mcp']),
  layer('src/server', ['api', 'client', 'core'], { typesOnly: ['service'] }),
  layer('workflows', ['core'], { typesOnly: ['activities'], also: [deterministic] }),
  layer('activities', upTo('temporal')),
  layer('workers', ['activities', 'server', ...LAYERS]),
);
