import { expect, test } from 'vitest';
import { detectCommands } from '../../src/config/detect.js';
import { settingsFrom } from '../../src/config/settings-files.js';
import { settingsTemplate } from '../../src/config/settings-template.js';
import { TestRepository } from '../support/repository.js';

const manifest = (test, more = {}) => ({ 'package.json': JSON.stringify({ scripts: { test }, ...more }) });
const PIP = 'python3 -m venv .venv && .venv/bin/pip install -q';
const PYTEST = '.venv/bin/python -m pytest';

test.for([
  [{ ...manifest('vitest'), 'package-lock.json': '' }, 'npm ci', 'npm test'],
  [{ ...manifest('vitest'), 'pnpm-lock.yaml': '' }, 'pnpm install --frozen-lockfile', 'pnpm test'],
  [manifest('jest', { devDependencies: { jest: '*' } }), 'npm install --no-package-lock', 'npm test'],
  [manifest('node --test'), null, 'npm test'],
  [manifest('echo "Error: no test specified" && exit 1'), null, null],
  [{ 'package.json': '{ broken', 'go.mod': '' }, null, 'go test ./...'],
  [{ 'pyproject.toml': '[tool.pytest.ini_options]', 'uv.lock': '' }, 'uv sync', 'uv run pytest'],
  [{ 'pyproject.toml': '[project]', 'poetry.lock': '', 'tests/test_a.py': '' }, `${PIP} -e . pytest`, PYTEST],
  [
    { 'pyproject.toml': '[project]\n[project.optional-dependencies]\ndocs = []\ntests = ["pytest"]' },
    `${PIP} -e '.[tests]' pytest`,
    PYTEST,
  ],
  [
    { 'pyproject.toml': '[dependency-groups]\ndev = ["pytest"]' },
    `${PIP.replace(' .venv &&', ' --upgrade-deps .venv &&')} --group dev pytest`,
    PYTEST,
  ],
  [
    { 'requirements/dev.txt': '', 'requirements/tests.txt': 'pytest' },
    `${PIP} -r requirements/tests.txt pytest`,
    PYTEST,
  ],
  [{ 'Cargo.toml': '', 'tests/a.rs': '', 'requirements.txt': 'sphinx' }, null, 'cargo test'],
  [{ Gemfile: '', 'spec/a.rb': '' }, 'bundle install', 'bundle exec rspec'],
  [{ 'Cargo.toml': '' }, null, 'cargo test'],
  [{ Makefile: 'all:\ntest: all\n' }, null, 'make test'],
  [{ 'Makefile/notes': '' }, null, null],
])('a project with %j gets the setup command %s and the test command %s', ([files, setup, test]) => {
  const folder = new TestRepository();
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  expect(detectCommands(folder.root, (program) => program === 'uv')).toEqual({ setup, test });
});

test('a long command, or a command with YAML special characters, is written to the settings unchanged', () => {
  const [setup, check] = [
    `${PIP} -e '.[tests]' -r requirements.txt -r requirements/tests.txt pytest`,
    '! grep -r "a: b" # c',
  ];
  expect(settingsFrom(settingsTemplate([], { setup, test: check }, []))).toMatchObject({
    setup: [setup],
    checks: [check],
  });
});
