import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { environmentWithLogin } from '../../src/agents/accounts/account.js';
import { accountsOf, chairRoutes } from '../../src/agents/accounts/team-accounts.js';
import { describeBilling } from '../../src/client/submit/billing.js';
import { settingsFrom } from '../../src/config/settings-files.js';
import { withEnvironment } from '../../src/environment/current.js';
import { translate } from '../../src/i18n/translate.js';
import { Secrets } from '../../src/models/secrets.js';
import { scratchFolder } from '../support/repository.js';

/** Like the real CLIs, these count a key as a login. Their own login is in no file that Swarm knows. */
const claude = (hasLogin: boolean, more = {}) => ({
  ...{ id: 'claude', adapter: 'claude-code', ...more },
  command: `[ -n "$ANTHROPIC_API_KEY$ANTHROPIC_AUTH_TOKEN" ] && echo '"loggedIn": true' || echo '"loggedIn": ${hasLogin}'`,
});
const codex = (hasLogin: boolean, more = {}) => ({
  ...{ id: 'codex', adapter: 'codex', ...more },
  command: `echo '${hasLogin ? 'Logged in using ChatGPT' : 'Not logged in'}' >&2`,
});
const [gemini, kimi, opencode] = ['gemini', 'kimi', 'opencode'].map((adapter) => ({ id: adapter, adapter }));

const [ANTHROPIC, OPENAI, GEMINI] = ['ANTHROPIC_API_KEY', 'OPENAI_API_KEY', 'GEMINI_API_KEY'];
const exported = (...names: string[]) => Object.fromEntries(names.map((name) => [name, 'sk-ant-exported']));

function inHome<T>(written: object, variables: object, files: object, action: (settings, root: string) => T) {
  const HOME = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(HOME, path)), { recursive: true });
    writeFileSync(join(HOME, path), typeof content === 'string' ? content : JSON.stringify(content));
  }
  const settings = settingsFrom(JSON.stringify(written));
  return withEnvironment({ ...process.env, HOME, ...variables }, () => action(settings, scratchFolder()));
}

const gatewayAt = (ANTHROPIC_BASE_URL: string) => ({ ...exported(ANTHROPIC), ANTHROPIC_BASE_URL });
const geminiUses = (selectedType: string) => ({ '.gemini/settings.json': { security: { auth: { selectedType } } } });
const kimiUses = (model: string) => ({ '.kimi-code/config.toml': `default_model = "${model}"` });
const COPILOT = { '.local/share/opencode/auth.json': { 'github-copilot': { type: 'oauth' } } };
const SUBAGENT = { '.config/opencode/opencode.jsonc': '{ "agent": { "plan": { "model": "openai/x" } }, // mine\n}' };
const CLAUDE_GATEWAY = { '.claude/settings.json': { env: { ANTHROPIC_BASE_URL: 'https://gateway.example' } } };

test.for([
  ['Claude Code with a login', claude(true), exported(ANTHROPIC, 'ANTHROPIC_AUTH_TOKEN'), {}, []],
  ['Claude Code with no login', claude(false), exported(ANTHROPIC), {}, [ANTHROPIC]],
  ['Claude Code with `pass_env`', claude(true, { pass_env: [ANTHROPIC] }), exported(ANTHROPIC), {}, [ANTHROPIC]],
  ['Claude Code with a key in `env`', claude(true, { env: exported(ANTHROPIC) }), {}, {}, [ANTHROPIC]],
  ['Claude Code with a gateway', claude(true), gatewayAt('https://gateway.example'), {}, [ANTHROPIC]],
  ['Claude Code with a gateway in its settings', claude(true), exported(ANTHROPIC), CLAUDE_GATEWAY, [ANTHROPIC]],
  ["Claude Code with Anthropic's own address", claude(true), gatewayAt('https://api.anthropic.com/'), {}, []],
  ['Claude Code with a local proxy', claude(true), gatewayAt('http://127.0.0.1:1'), {}, []],
  [
    'Claude Code with a local gateway and its key',
    claude(true),
    { ...gatewayAt('http://127.0.0.1:1'), [ANTHROPIC]: 'gateway-key' },
    {},
    [ANTHROPIC],
  ],
  ['a CLI that dies before it answers', { ...claude(false), command: 'kill -9 $$' }, exported(ANTHROPIC), {}, []],
  ['Codex with a login', codex(true), exported('CODEX_API_KEY'), {}, []],
  ['Codex with no login', codex(false), exported('CODEX_API_KEY'), {}, ['CODEX_API_KEY']],
  [
    'Codex with a provider of its own',
    codex(true),
    exported('CODEX_API_KEY'),
    { '.codex/config.toml': 'model_provider = "own"\n[model_providers.own]\nenv_key = "CODEX_API_KEY"' },
    ['CODEX_API_KEY'],
  ],
  ['Gemini with a login', gemini, exported(GEMINI), geminiUses('oauth-personal'), []],
  ['Gemini set up for a key', gemini, exported(GEMINI), geminiUses('gemini-api-key'), [GEMINI]],
  ['Gemini with damaged settings', gemini, exported(GEMINI), { '.gemini/settings.json': '{' }, [GEMINI]],
  ['Kimi with a login', kimi, exported('KIMI_API_KEY'), kimiUses('kimi-code/k2'), []],
  ['Kimi with another model', kimi, exported('KIMI_API_KEY'), kimiUses('own'), ['KIMI_API_KEY']],
  ['OpenCode with a login', opencode, exported(ANTHROPIC, 'OPENROUTER_API_KEY'), COPILOT, []],
  ['OpenCode with no login', opencode, exported(ANTHROPIC), {}, [ANTHROPIC]],
  ['OpenCode with a model outside its login', { ...opencode, model: 'openai/x' }, exported(OPENAI), COPILOT, [OPENAI]],
  ['OpenCode with a subagent', opencode, exported(ANTHROPIC, OPENAI), { ...COPILOT, ...SUBAGENT }, [OPENAI]],
])('the keys of %s', async ([, agent, variables, files, expected]) => {
  const overrides = await inHome({ agents: [agent] }, variables, files, (settings, root) =>
    environmentWithLogin(settings.agents[0], new Secrets(settings), { root }),
  );
  const given = Object.entries({ ...variables, ...overrides }).filter(([name, value]) => value && !/URL/.test(name));
  expect(given.map(([name]) => name)).toEqual(expected);
});

test.for([
  ['a CLI with a login', { agents: [claude(true)] }, 'agent/claude'],
  ['a login before a CLI with a key', { agents: [claude(false), codex(true)] }, 'agent/codex'],
  ['the key if no CLI has a login', { agents: [claude(false), codex(false)] }, expect.stringMatching(/^anthropic/)],
  ['the routes of the settings', { agents: [claude(true)], models: { fallbacks: ['anthropic/x'] } }, 'anthropic/x'],
])('with an exported key, the chair first uses %s', async ([, written, route]) => {
  const routes = await inHome(written, exported(ANTHROPIC), {}, async (settings, root) =>
    chairRoutes(settings, 'complex_reasoning', await accountsOf(settings, { root })),
  );
  expect(routes[0]).toEqual(route);
});

const billingOf = (agents: object[], variables: object, run = {}) =>
  inHome({ agents }, variables, {}, async (settings, root) =>
    describeBilling(settings, await accountsOf(settings, { root }), {
      ...{ class: null, attachments: [], budget: {}, agents: [], ...run },
    }),
  );

test('the billing line names every payer and every limit, in both languages', async () => {
  const agents = [claude(true), codex(true), gemini, { id: 'bare', adapter: 'model', model: 'ollama/coder' }];
  const line = await billingOf(agents, exported(GEMINI), {
    agents: [{ id: 'far', host: 'east' }],
    budget: { usd: 5, 'task.tokens': 2000, 'agent.bare.usd': 1 },
  });

  expect(line).toBe(
    "agents claude, codex use the CLI's login; agent gemini uses GEMINI_API_KEY; agent bare uses ollama/coder; " +
      'agent far uses the accounts of east; ' +
      'roles and the chair use ollama/coder (if that fails, GEMINI_API_KEY, gemini); ' +
      "the run's budget is $5.00; each task's budget is 2,000 tokens; the budget of agent bare is $1.00",
  );
  expect(translate(`Billing: ${line}`, 'zh')).not.toMatch(/Billing|\b(uses?|login|the|budget|if|tokens)\b/);
});

test('with no key to bill, no CLI is started to write the billing line', async () => {
  expect(await billingOf([claude(false)], {})).toBe(
    "agent claude uses the CLI's login; roles and the chair use claude; there is no budget",
  );
});

test('a private run names no remote key', async () => {
  expect(await billingOf([{ id: 'bare', adapter: 'model' }], exported(ANTHROPIC), { class: 'local_privacy' })).toBe(
    'agent bare uses ollama/auto; roles and the chair use ollama/auto; there is no budget',
  );
});
