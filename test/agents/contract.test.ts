// Tests the adapters that need no vendor CLI. test/real/ tests the other adapters against the same contract.
import { join } from 'node:path';
import { describe } from 'vitest';
import { adapterContract } from '../support/adapter-contract.js';
import { tool } from '../support/model/server.js';
import { CHECKOUT } from '../support/repository.js';
import { steeringContract } from '../support/steering-contract.js';

const standIn = (name) => join(CHECKOUT, 'test/support/stand-ins', name);
const mini = (settings) => ({
  agent: ({ url }) => ({ id: 'a', env: { MODEL_URL: url }, ...settings }),
  read: (path) => tool('read', { path }),
  write: (path, content) => tool('write', { path, content }),
  shell: (command) => tool('shell', { command }),
  team: (name, input) => tool(`swarm_${name}`, input),
});
const overAcp = (adapter) => mini({ adapter, command: ['node', standIn('acp.js')] });

describe('command', () =>
  adapterContract({
    ...mini({ adapter: 'command', command: ['node', standIn('command.js')] }),
    isPlain: true,
    isDeaf: true,
  }));
describe('acp', () => adapterContract({ ...overAcp('acp'), isDeaf: true }));
describe('kimi, with a mock agent', () => steeringContract(overAcp('kimi')));
describe('gemini, with a mock agent', () => steeringContract({ ...overAcp('gemini'), skipsCall: true }));
describe('a module', () => adapterContract({ ...mini({ adapter: standIn('module.js') }), isDeaf: true }));

describe.for(['anthropic', 'openai', 'google', 'ollama'])('model, over the protocol of %s', (protocol) =>
  adapterContract({
    ...mini(),
    agent: () => ({ id: 'a', adapter: 'model', model: 'mine/m1' }),
    models: ({ url }) => ({ providers: { mine: { protocol, base_url: url } } }),
    shell: (command) => tool('run', { command }),
    team: tool,
    login: 'models.providers.mine.api_key_env',
  }),
);
