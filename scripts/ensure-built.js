import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ensure, INSTALL_FLAGS, root, run, sourcesIn } from './steps.js';

const SOURCE_FOLDERS = [
  'src',
  'workflows',
  'activities',
  'workers',
  'bench',
  'scripts',
  'examples/demo/agents',
  'examples/adapter',
];
const BUILT_SEPARATELY = /^src\/(web|vscode)\//;

/** @type {import('./steps.js').Step[]} */
const build = [
  {
    label: 'Installing dependencies',
    stamp: 'node_modules/.swarm-installed',
    inputs: () => ['package-lock.json'],
    make: () => {
      // During `npm install --global`, this command would inherit the `--global` flag.
      run('npm', ['ci', '--include=dev', '--global=false', '--dry-run=false', '--prefix', '.', ...INSTALL_FLAGS]);
    },
  },
  {
    label: 'Building Swarm',
    stamp: 'dist/.swarm-built',
    inputs: () => [
      'package-lock.json',
      'tsconfig.json',
      ...SOURCE_FOLDERS.flatMap(sourcesIn).filter((file) => !BUILT_SEPARATELY.test(file)),
    ],
    make: () => {
      const old = existsSync(join(root, 'dist')) ? readdirSync(join(root, 'dist')) : [];
      for (const name of old) if (!name.includes('web')) rmSync(join(root, 'dist', name), { recursive: true });
      run(process.execPath, ['node_modules/typescript-native/bin/tsc', '--noCheck']);
      for (const script of ['bundle-programs', 'bundle-workflows', 'write-schemas']) {
        run(process.execPath, [`scripts/${script}.js`]);
      }
    },
  },
  {
    label: 'Building the web app',
    stamp: 'dist/.web-built',
    inputs: () => [
      'package-lock.json',
      'scripts/bundle-web.js',
      ...['src/web', 'src/api', 'src/core', 'src/i18n'].flatMap(sourcesIn),
    ],
    make: () => {
      run(process.execPath, ['scripts/bundle-web.js']);
    },
  },
];

/** Installs and builds unless both are up to date. */
export function ensureBuilt() {
  return ensure(build);
}

/** For npm's `prepare`. By then npm has installed the dependencies, unless it is installing Swarm globally. */
export function ensurePrepared() {
  return ensure(existsSync(join(root, 'node_modules/vite')) ? build.slice(1) : build);
}
