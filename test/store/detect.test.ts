import { expect, test } from 'vitest';
import { detectCommands } from '../../src/store/detect.js';
import { TestRepository } from '../support/repository.js';

const manifest = (test, more = {}) => ({ 'package.json': JSON.stringify({ scripts: { test }, ...more }) });

test.for([
  [{ ...manifest('vitest'), 'package-lock.json': '' }, 'npm ci', 'npm test'],
  [{ ...manifest('vitest'), 'pnpm-lock.yaml': '' }, 'pnpm install --frozen-lockfile', 'pnpm test'],
  [manifest('jest', { devDependencies: { jest: '*' } }), 'npm install --no-package-lock', 'npm test'],
  [manifest('node --test'), null, 'npm test'],
  [manifest('echo "Error: no test specified" && exit 1'), null, null],
  [{ 'package.json': '{ broken', 'go.mod': '' }, null, 'go test ./...'],
  [{ 'pyproject.toml': '[tool.pytest.ini_options]', 'uv.lock': '' }, 'uv sync', 'uv run pytest'],
  [{ 'Cargo.toml': '' }, null, 'cargo test'],
  [{ Makefile: 'all:\ntest: all\n' }, null, 'make test'],
  [{ 'Makefile/notes': '' }, null, null],
])('%j is prepared with %s and tested with %s', ([files, setup, test]) => {
  const folder = new TestRepository();
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  expect(detectCommands(folder.root)).toEqual({ setup, test });
});
