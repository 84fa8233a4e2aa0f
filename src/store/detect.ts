import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { parseJson } from '../core/json.js';

export interface ProjectCommands {
  setup: string | null;
  test: string | null;
}

interface Files {
  has: (...names: string[]) => boolean;
  read: (name: string) => string;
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

const python: Detector = ({ has, read }) => {
  const configuration = ['pyproject.toml', 'setup.cfg', 'tox.ini', 'requirements.txt', 'requirements-dev.txt']
    .map(read)
    .join('\n');
  if (!has('pytest.ini', 'conftest.py', 'tests/conftest.py') && !configuration.includes('pytest')) return false;
  if (has('uv.lock')) return { setup: 'uv sync', test: 'uv run pytest' };
  if (has('poetry.lock')) return { setup: 'poetry install', test: 'poetry run pytest' };
  return { setup: null, test: 'python3 -m pytest' };
};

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
  byFile('pom.xml', 'mvn -q test'),
  ({ read }) => /^test\s*:/m.test(read('Makefile')) && { setup: null, test: 'make test' },
];

/** Guesses from a project's files how it is prepared and tested. */
export function detectCommands(root: string): ProjectCommands {
  const has = (...names: string[]) => names.some((name) => isFile(join(root, name)));
  const files = { has, read: (name: string) => (has(name) ? readFileSync(join(root, name), 'utf8') : '') };
  return DETECTORS.map((detect) => detect(files)).find((found) => found !== false) ?? { setup: null, test: null };
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}
