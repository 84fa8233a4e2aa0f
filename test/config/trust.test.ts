import { expect, test } from 'vitest';
import { settingsFrom } from '../../src/config/settings-files.js';
import { trust, unconfirmedSettings } from '../../src/config/trust.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { scratchFolder } from '../support/repository.js';

const CONFIRMED = 'checks: [npm test]\n';

test.for([
  ['limits: { attempts: 5 }', []],
  ['agents: [{ id: a, adapter: claude-code, slots: 2 }]', []],
  ['agents: [{ id: a, adapter: claude-code, command: [./claude] }]', ['agent a runs ["./claude"]']],
  ['agents: [{ id: a, adapter: claude-code, env: { A: b } }]', ['agent a has the environment {"A":"b"}']],
  ['agents: [{ id: a, adapter: ./mine.mjs }]', ['agent a runs the module "./mine.mjs" (not there)']],
  ['agents: [{ id: a, adapter: kimi, pass_env: [A_KEY] }]', ['agent a gets the keys in ["A_KEY"]']],
  ['agents: [{ id: a, adapter: kimi, local: true }]', ['agent a is local, and gets private work']],
  ['models: { providers: { openai: { api_key_env: B } } }', ['provider openai is at its usual address, and gets B']],
  ['setup: "true\\e[2K\\nmake"', ['setup runs "true\\u001b[2K\\nmake"']],
  ['models: { providers: { x: { base_url: "http://127.0.0.1:1" } } }', [expect.stringContaining('127.0.0.1:1')]],
])('after adding %s, a person must confirm %j', async ([added, items]) => {
  const state = new StateFolder(scratchFolder());
  await trust(state, settingsFrom(CONFIRMED));
  expect(unconfirmedSettings(state, settingsFrom(CONFIRMED + added))).toEqual(items);
});

test('settings that are confirmed in one clone are not confirmed in another clone', async () => {
  await trust(new StateFolder(scratchFolder()), settingsFrom(CONFIRMED));
  expect(unconfirmedSettings(new StateFolder(scratchFolder()), settingsFrom(CONFIRMED))).toEqual([
    'a check runs "npm test"',
  ]);
});
