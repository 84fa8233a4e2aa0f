import { expect, test } from 'vitest';
import { installsOwnSources } from '../../../src/git/worktree/setup-inputs.js';

test.for([
  ['pip install .', true],
  [".venv/bin/pip install -q '.[test]' pytest", true],
  ['python -m pip install ./packages/core', true],
  ['python setup.py install', true],
  ['pip install -e .', false],
  ["pip install -q -e '.[test]' pytest", false],
  ['pip install -r ./requirements.txt', false],
  ['pip install pytest && ls .', false],
])('`%s` copies the sources: %s', ([command, expected]) => {
  expect(installsOwnSources(command)).toBe(expected);
});
