import { expect, test } from 'vitest';
import { settingsFrom } from '../../src/config/settings-files.js';
import { recordProtections, unconfirmedSettings } from '../../src/config/trust.js';
import { DEFAULT_SANDBOX, sandboxIn } from '../../src/core/settings/sandbox-settings.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { scratchFolder } from '../support/repository.js';

test.for([
  ['', null],
  ['sandbox:', null],
  ['sandbox: false', null],
  ['sandbox: "Yes"', DEFAULT_SANDBOX],
  ['sandbox: {}', DEFAULT_SANDBOX],
  ['sandbox: { network: [] }', { ...DEFAULT_SANDBOX, network: [] }],
  ['sandbox: { network: pypi.org, ports: "5432" }', { ...DEFAULT_SANDBOX, network: ['pypi.org'], ports: [5432] }],
])('%j is read', ([text, expected]) => {
  expect(sandboxIn(settingsFrom(text))).toEqual(expected);
});

test.for([
  ['sandbox: maybe', 'expected true or false'],
  ['sandbox: { netwrok: [] }', 'network'],
  ['sandbox: { network: [https://pypi.org] }', 'expected a host such as'],
  ['sandbox: { ports: [80] }', '1024'],
  ['sandbox: { network: [], share_network: true }', 'cannot be used together'],
])('%j is refused', ([text, message]) => {
  expect(() => settingsFrom(text)).toThrow(message);
});

test('a worker without a sandbox in its settings uses the default one for a run that has a sandbox', () => {
  expect(sandboxIn(settingsFrom('sandbox: false'), true)).toEqual(DEFAULT_SANDBOX);
});

test('narrowing the sandbox needs no confirmation, but widening it or removing it does', async () => {
  const state = new StateFolder(scratchFolder());
  const toConfirm = (text) => unconfirmedSettings(state, settingsFrom(text));
  expect(toConfirm('sandbox: { network: [] }')).toEqual([]);
  await recordProtections(state, settingsFrom('sandbox: { network: [] }'));

  expect(toConfirm('sandbox: { network: [a.test], read: ~/.ssh }')).toEqual([
    'sandbox.network allows "a.test"',
    'sandbox.read allows "~/.ssh"',
  ]);
  expect(toConfirm('sandbox: { share_network: true }')).toEqual([
    'sandbox.share_network allows true',
    'sandbox.network is no longer set',
  ]);
  expect(toConfirm('')).toContain('sandbox is no longer set');
});
