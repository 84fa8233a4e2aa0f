// The real CLIs with made-up logins: what each one sends to its vendor, and what it reports about its limits.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { scriptedModel, text } from '../support/model/server.js';
import { withEnvironment, workbench } from '../support/turns.js';
import { claude, codex, gemini, homeWith, kimi, opencode } from './clis.js';

const KEY = 'sk-ant-exported-key';
const inSeconds = (seconds: number) => Math.floor(Date.now() / 60_000) * 60 + seconds;
const without = (env, names: RegExp) => Object.fromEntries(Object.entries(env).filter(([name]) => !names.test(name)));

const CLAUDE_LOGIN = {
  claudeAiOauth: {
    ...{ accessToken: 'made-up-login', refreshToken: 'made-up', expiresAt: inSeconds(86_400) * 1000 },
    ...{ scopes: ['user:inference', 'user:profile'], subscriptionType: 'max' },
  },
};

function claudeAgent(model, files = { '.claude/.credentials.json': JSON.stringify(CLAUDE_LOGIN) }) {
  const agent = claude.agent(model);
  return { ...agent, env: { ...without(agent.env, /API_KEY/), ...homeWith(files) } };
}

function codexAgent({ url }) {
  const claims = { exp: inSeconds(86_400), 'https://api.openai.com/auth': { chatgpt_plan_type: 'pro' } };
  const id_token = `e30.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.x`;
  const tokens = { id_token, access_token: 'made-up-login', refresh_token: 'made-up', account_id: 'account' };
  const config = `model = "gpt-5.5"
model_provider = "mock"
chatgpt_base_url = "${url}"
analytics = { enabled = false }
features = { plugins = false, apps = false, enable_request_compression = false }
model_providers.mock = { name = "mock", base_url = "${url}/v1", requires_openai_auth = true }
`;
  const login = JSON.stringify({ auth_mode: 'chatgpt', tokens, last_refresh: new Date().toISOString() });
  return { ...codex.agent({ url }), env: homeWith({ '.codex/config.toml': config, '.codex/auth.json': login }) };
}

function kimiAgent(model) {
  const agent = kimi.agent(model);
  // Kimi keeps a separate login for each address.
  const addresses = JSON.stringify({ oauthHost: 'https://auth.kimi.com', baseUrl: `${model.url}/v1` });
  const name = `kimi-code-env-${createHash('sha256').update(addresses).digest('hex').slice(0, 16)}`;
  const config = `default_model = "kimi-code/m1"
[providers."managed:kimi-code"]
type = "kimi"
base_url = "${model.url}/v1"
oauth = { storage = "file", key = "oauth/${name}" }
[models."kimi-code/m1"]
provider = "managed:kimi-code"
model = "m1"
max_context_size = 200000
`;
  const login = JSON.stringify({ access_token: 'made-up-login', refresh_token: 'x', expires_at: inSeconds(86_400) });
  const home = homeWith({ '.kimi-code/config.toml': config, [`.kimi-code/credentials/${name}.json`]: login });
  return { ...agent, env: { ...without(agent.env, /^KIMI_MODEL/), ...home } };
}

/** No model is set, so OpenCode chooses between the provider of its login and any that has a key. */
function openCodeAgent(model) {
  const options = { baseURL: `${model.url}/v1` };
  const agent = opencode.agent(model, {
    model: undefined,
    enabled_providers: ['anthropic', 'mock'],
    provider: {
      anthropic: { options },
      mock: { npm: '@ai-sdk/openai-compatible', options, models: { m1: {} } },
    },
  });
  const login = JSON.stringify({ mock: { type: 'api', key: 'made-up-login' } });
  return { ...agent, env: { ...agent.env, ...homeWith({ '.local/share/opencode/auth.json': login }) } };
}

async function takeTurn(agentFor, step = text('Done.')) {
  const model = await scriptedModel(() => [step]);
  const { take } = await workbench({ agents: [agentFor(model)] });
  const quotas = [];
  const outcome = await take('Work.', { onQuota: (windows) => quotas.push(windows) });
  const sent = model.conversations.map(({ headers }) => headers['x-api-key'] ?? headers.authorization.split(' ')[1]);
  return { ...outcome, quota: quotas.at(-1), credentials: [...new Set(sent)] };
}

test.for([
  ['Claude Code', 'ANTHROPIC_API_KEY', claudeAgent],
  ['Codex', 'CODEX_API_KEY', codexAgent],
  ['Kimi', 'KIMI_API_KEY', kimiAgent],
  ['OpenCode', 'ANTHROPIC_API_KEY', openCodeAgent],
])('%s uses its login although %s is exported', async ([, variable, agentFor]) => {
  withEnvironment({ [variable]: KEY });
  expect(await takeTurn(agentFor)).toMatchObject({ failure: null, credentials: ['made-up-login'] });
});

test.for([
  ['Claude Code has no login', (model) => claudeAgent(model, {})],
  ['`pass_env` gives it to Claude Code', (model) => ({ ...claudeAgent(model), pass_env: ['ANTHROPIC_API_KEY'] })],
  ['`pass_env` gives it to Codex', (model) => ({ ...codexAgent(model), pass_env: ['CODEX_API_KEY'] })],
])('the exported key is used if %s', async ([, agentFor]) => {
  withEnvironment({ ANTHROPIC_API_KEY: KEY, CODEX_API_KEY: KEY });
  expect(await takeTurn(agentFor)).toMatchObject({ failure: null, credentials: [KEY] });
});

const [SOON, LATER] = [inSeconds(2 * 3600), inSeconds(3 * 86_400)];
const CLAUDE_LIMITS = {
  'anthropic-ratelimit-unified-status': 'allowed',
  'anthropic-ratelimit-unified-representative-claim': 'five_hour',
  'anthropic-ratelimit-unified-reset': SOON,
  'anthropic-ratelimit-unified-5h-utilization': 0.25,
  'anthropic-ratelimit-unified-5h-reset': SOON,
  'anthropic-ratelimit-unified-7d-utilization': 0.6,
  'anthropic-ratelimit-unified-7d-reset': LATER,
};
const CODEX_LIMITS = {
  'x-codex-primary-used-percent': 25,
  'x-codex-primary-window-minutes': 300,
  'x-codex-primary-reset-at': SOON,
  'x-codex-secondary-used-percent': 60,
  'x-codex-secondary-window-minutes': 10_080,
  'x-codex-secondary-reset-at': LATER,
};

test.for([
  ['Claude Code', claudeAgent, CLAUDE_LIMITS],
  ['Codex', codexAgent, CODEX_LIMITS],
])('%s reports its remaining quota, and OPENAI_API_KEY does not replace its login', async ([, agentFor, headers]) => {
  withEnvironment({ OPENAI_API_KEY: KEY });
  expect(await takeTurn(agentFor, { ...text('Done.'), headers })).toMatchObject({
    credentials: ['made-up-login'],
    quota: [
      { window_minutes: 300, remaining_percent: 75, resets_at: new Date(SOON * 1000).toISOString() },
      { window_minutes: 10_080, remaining_percent: 40, resets_at: new Date(LATER * 1000).toISOString() },
    ],
  });
});

const usageLimit = (resets_at, headers = {}) => ({
  ...{ status: 429, headers },
  body: { error: { type: 'usage_limit_reached', plan_type: 'pro', resets_at } },
});
const limitType = (type: string) => usageLimit(undefined, { 'x-codex-rate-limit-reached-type': type });

test.for([
  ['a limit that resets in two hours', usageLimit(SOON), { kind: 'quota', retryAt: SOON * 1000 }],
  ['a limit that resets in three days', usageLimit(LATER), { kind: 'quota', retryAt: LATER * 1000 }],
  ['no credits', limitType('workspace_owner_credits_depleted'), { reason: expect.stringMatching(/quota.*credits/) }],
  ['a spend cap', limitType('workspace_member_usage_limit_reached'), { reason: expect.stringMatching(/quota.*cap/) }],
  ['a model at capacity', { status: 503, body: { error: { code: 'server_is_overloaded' } } }, { kind: 'outage' }],
])('Codex is not blamed for %s', async ([, step, failure]) => {
  withEnvironment({ TZ: 'Asia/Kolkata' });
  expect((await takeTurn(codexAgent, step)).failure).toMatchObject(failure);
});

test("Claude Code waits until its subscription's limit resets", async () => {
  const headers = { ...CLAUDE_LIMITS, 'anthropic-ratelimit-unified-status': 'rejected' };
  expect(await takeTurn(claudeAgent, { status: 429, message: 'Limited', headers })).toMatchObject({
    failure: { kind: 'quota', retryAt: SOON * 1000 },
    quota: [{ remaining_percent: 0 }, { remaining_percent: 40 }],
  });
});

test('Gemini waits for the time that its quota error names', async () => {
  const message = 'You have exhausted your capacity on this model. Your quota will reset after 2h0m0s.';
  const model = await scriptedModel(() => [{ status: 429, message }]);
  const { take } = await workbench({ agents: [gemini.agent(model)] });
  const began = Date.now();
  const { failure } = await take('Work.');
  expect(failure.kind).toBe('quota');
  expect(failure.retryAt).toBeGreaterThan(began + 2 * 3600_000);
});

test("Gemini's personal Google login is reported as ended, and no exported key is used in its place", async () => {
  const reasonMessage = 'This client is no longer supported for Gemini Code Assist for individuals.';
  const model = await scriptedModel(() => [], {
    otherReplies: {
      '/v1internal:loadCodeAssist': { ineligibleTiers: [{ reasonCode: 'UNSUPPORTED_CLIENT', reasonMessage }] },
      '/v1internal:onboardUser': { done: true },
    },
  });
  withEnvironment({ GEMINI_API_KEY: KEY });
  const settings = {
    security: { auth: { selectedType: 'oauth-personal' } },
    privacy: { usageStatisticsEnabled: false },
  };
  const env = {
    ...homeWith({ '.gemini/settings.json': JSON.stringify(settings) }),
    ...{ GOOGLE_GENAI_USE_GCA: 'true', GOOGLE_CLOUD_ACCESS_TOKEN: 'made-up-login', CODE_ASSIST_ENDPOINT: model.url },
  };
  const { take } = await workbench({ agents: [{ ...gemini.agent(model), env }] });

  expect((await take('Work.')).failure).toMatchObject({
    kind: 'unusable',
    reason: expect.stringMatching(/^has a personal Google login, which Google no longer accepts: set GEMINI_API_KEY/),
  });
  expect(new Set(model.requests.map(({ headers }) => headers.authorization))).toEqual(
    new Set(['Bearer made-up-login']),
  );
});
