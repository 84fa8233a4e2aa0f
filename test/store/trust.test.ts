import { expect, test } from 'vitest';
import { settingsFrom } from '../../src/store/settings-files.js';
import { StateFolder } from '../../src/store/state-folder.js';
import { trust, unconfirmed } from '../../src/store/trust.js';
import { scratchFolder } from '../support/repository.js';

const CONFIRMED = 'checks: [npm test]\n';

test.for([
  ['limits: { attempts: 5 }', []],
  ['agents: [{ id: a, adapter: claude-code, slots: 2 }]', []],
  ['agents: [{ id: a, adapter: claude-code, command: [./claude] }]', ['agent a runs ["./claude"]']],
  ['agents: [{ id: a, adapter: claude-code, env: { A: b } }]', ['agent a has the environment {"A":"b"}']],
  ['setup: "true\\e[2K\\nmake"', ['setup runs "true\\u001b[2K\\nmake"']],
  ['models: { providers: { x: { base_url: "http://127.0.0.1:1" } } }', [expect.stringContaining('127.0.0.1:1')]],
])('after adding %s, a person is asked about %j', async ([added, items]) => {
  const state = new StateFolder(scratchFolder());
  await trust(state, settingsFrom(CONFIRMED));
  expect(unconfirmed(state, settingsFrom(CONFIRMED + added))).toEqual(items);
});

test('what is confirmed in one clone is not in another', async () => {
  await trust(new StateFolder(scratchFolder()), settingsFrom(CONFIRMED));
  expect(unconfirmed(new StateFolder(scratchFolder()), settingsFrom(CONFIRMED))).toEqual(['a check runs "npm test"']);
});
