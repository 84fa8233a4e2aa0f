import { expect, test } from 'vitest';
import { environmentOf } from '../../src/agents/environment.js';
import { settingsFrom } from '../../src/config/settings-files.js';
import { Secrets } from '../../src/models/secrets.js';
import { withEnvironment } from '../support/turns.js';

const KEYS = ['ANTHROPIC_API_KEY', 'OPENAI_API_KEY', 'GEMINI_API_KEY', 'KIMI_API_KEY', 'OWN_KEY'];

test.for([
  [{ adapter: 'claude-code' }, ['ANTHROPIC_API_KEY']],
  [{ adapter: 'codex' }, ['OPENAI_API_KEY']],
  [{ adapter: 'gemini' }, ['GEMINI_API_KEY']],
  [{ adapter: 'kimi', pass_env: ['OWN_KEY'] }, ['KIMI_API_KEY', 'OWN_KEY']],
  [{ adapter: 'model' }, []],
  [{ adapter: 'opencode' }, KEYS],
])('the agent %j gets the API keys %j', ([agent, expected]) => {
  withEnvironment(Object.fromEntries(KEYS.map((name) => [name, 'dummy-value'])));
  const models = { providers: { own: { base_url: 'http://127.0.0.1:1', api_key_env: 'OWN_KEY' } } };
  const settings = settingsFrom(JSON.stringify({ agents: [{ id: 'a', ...agent }], models }));

  const environment = { ...process.env, ...environmentOf(settings.agents[0], new Secrets(settings)) };
  expect(KEYS.filter((name) => environment[name])).toEqual(expected);
});
