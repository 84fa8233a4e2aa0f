import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import which from 'which';
import * as z from 'zod';
import { parseJson } from '../core/json.js';

export interface ProjectCommands {
  setup: string | null;
  test: string | null;
}

interface Files {
  has: (...names: string[]) => boolean;
  read: (name: string) => string;
  isInstalled: (program: string) => boolean;
}

type Detector = (files: Files) => ProjectCommands | false;

const packageSchema = z.object({
  scripts: z.object({ test: z.string() }).optional().catch(undefined),
  dependencies: z.unknown().optional(),
  devDependencies: z.unknown().optional(),
});

const node: Detector = ({ has, read }) => {
  const manifest = parseJson(packageSchema, read('package.json').replace(/^\uFEFF/, ''));
  if (!manifest?.scripts || manifest.scripts.test.includes('no test specified')) return false;
  if (has('pnpm-lock.yaml')) return { setup: 'pnpm install --frozen-lockfile', test: 'pnpm test' };
  if (has('yarn.lock')) return { setup: 'yarn install --frozen-lockfile', test: 'yarn test' };
  if (has('bun.lock', 'bun.lockb')) return { setup: 'bun install --frozen-lockfile', test: 'bun run test' };
  if (has('package-lock.json', 'npm-shrinkwrap.json')) return { setup: 'npm ci', test: 'npm test' };
  return {
    setup: (manifest.dependencies ?? manifest.devDependencies) ? 'npm install --no-package-lock' : null,
    test: 'npm test',
  };
};

const REQUIREMENTS = ['', '-dev', '_dev', '-test', '_test', '/dev', '/test', '/tests'].map(
  (part) => `requirements${part}.txt`,
);

/**
 * Each worktree gets its own virtual environment. The user's environment would import the code of the user's checkout.
 */
const python: Detector = ({ has, read, isInstalled }) => {
  const requirements = REQUIREMENTS.filter((name) => has(name));
  const project = read('pyproject.toml');
  const isPackage = has('setup.py') || /^\[(project|build-system)]/m.test(project);
  const configuration = [project, ...['setup.cfg', 'tox.ini', ...requirements].map(read)].join('\n');
  const usesPytest = has('pytest.ini', 'conftest.py', 'tests/conftest.py') || configuration.includes('pytest');
  // Pytest also runs tests that were written for unittest.
  if (!usesPytest && !(isPackage && has('tests', 'test'))) return false;
  if (has('uv.lock') && isInstalled('uv')) return { setup: 'uv sync', test: 'uv run pytest' };
  if (has('poetry.lock') && isInstalled('poetry')) return { setup: 'poetry install', test: 'poetry run pytest' };

  const [extra, group] = ['project.optional-dependencies', 'dependency-groups'].map((table) =>
    testDependencyList(project, table),
  );
  const forTests = requirements.filter((name) => name.includes('test'));
  const wanted = [
    ...(isPackage ? [extra ? `-e '.[${extra}]'` : '-e .'] : []),
    ...(group ? [`--group ${group}`] : []),
    ...requirements.filter((name) => forTests.length === 0 || !name.includes('dev')).map((name) => `-r ${name}`),
  ];
  // Groups need a newer pip than most Pythons come with.
  const venv = `python3 -m venv ${group ? '--upgrade-deps ' : ''}.venv`;
  return {
    setup: `${venv} && .venv/bin/pip install -q ${[...wanted, 'pytest'].join(' ')}`,
    test: '.venv/bin/python -m pytest',
  };
};

/** The name of the list of test dependencies in a table of pyproject.toml. */
function testDependencyList(project: string, table: string): string | undefined {
  const body = project.split(/^(?=\[)/m).find((part) => part.startsWith(`[${table}]`)) ?? '';
  return ['test', 'tests', 'testing', 'dev'].find((name) => new RegExp(`^${name} *=`, 'm').test(body));
}

const byFile =
  (name: string, test: string): Detector =>
  ({ has }) =>
    has(name) && { setup: null, test };

const DETECTORS: Detector[] = [
  node,
  python,
  byFile('Cargo.toml', 'cargo test'),
  byFile('go.mod', 'go test ./...'),
  byFile('gradlew', './gradlew test'),
  byFile('mvnw', './mvnw -q test'),
  byFile('pom.xml', 'mvn -q test'),
  ({ has }) =>
    has('Gemfile') && { setup: 'bundle install', test: `bundle exec ${has('spec') ? 'rspec' : 'rake test'}` },
  ({ read }) => /^test\s*:/m.test(read('Makefile')) && { setup: null, test: 'make test' },
];

/** Guesses from a project's files how it is prepared and tested. */
export function detectCommands(root: string, isInstalled = isOnPath): ProjectCommands {
  const files: Files = {
    has: (...names) => names.some((name) => existsSync(join(root, name))),
    read: (name) => (isFile(join(root, name)) ? readFileSync(join(root, name), 'utf8') : ''),
    isInstalled,
  };
  return DETECTORS.map((detect) => detect(files)).find((found) => found !== false) ?? { setup: null, test: null };
}

function isOnPath(program: string): boolean {
  return which.sync(program, { nothrow: true }) !== null;
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}
