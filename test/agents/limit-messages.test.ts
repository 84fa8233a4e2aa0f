// The messages are those of the pinned CLIs, and of the vendors whose errors they pass on.
import { expect, test } from 'vitest';
import { defaultAgent } from '../../src/agents/registry.js';
import { failureFrom } from '../../src/agents/retry-monitor.js';
import { kindOf, retryTime } from '../../src/models/vendor-errors.js';

const MESSAGES = {
  'claude-code': {
    quota: [
      "You've hit your session limit · resets 3pm (Asia/Shanghai)",
      "You've hit your monthly spend limit",
      "You're out of usage credits. Switch to another model",
      'Credit balance is too low',
      'Your usage allocation has been disabled by your admin',
      "Your seat type doesn't include usage credits",
    ],
    outage: [
      'Opus is experiencing high load, please use /model to switch to Sonnet',
      'Repeated 529 Overloaded errors',
      'Request timed out. Check your internet connection and proxy settings',
      'Unable to connect to API. Check your internet connection',
    ],
    unusable: [
      'Not logged in · Please run /login',
      'Login expired · Please run /login',
      'OAuth token revoked · Please run /login',
      'Invalid auth token · Fix external auth token',
      'Your ANTHROPIC_API_KEY belongs to a disabled organization',
      "Your account is on hold and can't use Claude Code.",
      'AWS credentials expired or invalid',
    ],
  },
  codex: {
    quota: [
      'Your workspace is out of credits. Add credits to continue.',
      'You hit your spend cap set in your workspace. Increase your spend cap to continue.',
      'You’ve hit your usage limit. Try again at 12:16 PM.',
      'Quota exceeded. Check your plan and billing details.',
    ],
    outage: [
      'Selected model is at capacity. Please try a different model.',
      'Policy-restricted capacity is unavailable. Please try again later.',
      'We’re currently experiencing high demand, which may cause temporary errors.',
    ],
    unusable: [
      'Your access token could not be refreshed because your refresh token has expired. Please log out and sign in again.',
      'To use Codex with your ChatGPT plan, upgrade to Plus: https://chatgpt.com/explore/plus.',
      'ChatGPT login is required',
      'Missing environment variable: `OWN_KEY`.',
    ],
    overflow: ["Codex ran out of room in the model's context window."],
  },
  gemini: {
    quota: ['You have exhausted your daily quota on this model.', 'Rate limit exceeded. Try again later.'],
    unusable: [
      'This client is no longer supported for Gemini Code Assist for individuals.',
      'Your current account is not eligible for Gemini Code Assist for individuals',
      'This account requires setting the GOOGLE_CLOUD_PROJECT or GOOGLE_CLOUD_PROJECT_ID env var.',
      'Manual authorization is required but the current session is non-interactive.',
      'Gemini API key is missing or not configured.',
    ],
  },
  kimi: {
    quota: [
      'exceeded your current token quota',
      'check your account balance',
      'please recharge',
      'account is in arrears',
    ],
    outage: ['Failed (provider.connection_error)', 'Failed (provider.overloaded)'],
    unusable: [
      'OAuth provider "managed:kimi-code" requires login before it can be used.',
      'Stored token for "kimi-code" was rejected; re-login required.',
      'Failed (auth.token_missing)',
    ],
    overflow: ['Failed (context.overflow)'],
  },
  opencode: {
    quota: ['Usage limit reached. It will reset in 2 hours 5 minutes.', 'Too Many Requests'],
    outage: ['Provider is overloaded'],
    unusable: ['Token refresh failed', "Anthropic API key is missing. Pass it using the 'apiKey' parameter"],
  },
};

test.for(
  Object.entries(MESSAGES).flatMap(([adapter, byKind]) =>
    Object.entries(byKind).flatMap(([kind, messages]) => messages.map((message) => [adapter, message, kind])),
  ),
)('%s: "%s" counts as %s', ([adapter, message, kind]) => {
  expect(failureFrom(defaultAgent(adapter), { message }, '').kind).toBe(kind);
});

test('a limit is recognised under the status 500, which Gemini gives to errors that have none', () => {
  expect(kindOf({ status: 500, message: 'You have exhausted your capacity on this model.' })).toBe('quota');
});

test.for([
  ['codex', 'Your workspace is out of credits.', 'is out of quota (Your workspace is out of credits.)'],
  ['claude-code', 'Your account is on hold', 'cannot use its account (Your account is on hold)'],
])('%s passes on "%s", because waiting or logging in does not help', ([adapter, message, reason]) => {
  expect(failureFrom(defaultAgent(adapter), { message }, '').reason).toBe(reason);
});

const NOW = Date.parse('2026-12-24T10:00:30Z');

test.for([
  ['Try again at 12:16 PM.', 'UTC', '2026-12-24T12:16Z'],
  ['or try again at 12:16 PM.', 'America/New_York', '2026-12-24T17:16Z'],
  ['Try again at 12:05 AM.', 'UTC', '2026-12-25T00:05Z'],
  ['Try again at Dec 27th, 2026 3:05 PM.', 'Asia/Kolkata', '2026-12-27T09:35Z'],
  ['resets 3pm (Asia/Shanghai)', 'UTC', '2026-12-25T07:00Z'],
  ['resets Jan 2, 9:30am (Europe/Berlin)', 'UTC', '2027-01-02T08:30Z'],
  ['resets Dec 26 at 3pm (UTC)', 'Asia/Tokyo', '2026-12-26T15:00Z'],
  ['You will regain access on 2027-01-01 at 00:00 UTC.', 'Asia/Tokyo', '2027-01-01T00:00Z'],
  ['Your limit will reset at 2026-12-24T20:00:00+08:00', 'UTC', '2026-12-24T12:00Z'],
  ['It will reset in 1 day 2 hours.', 'UTC', '2026-12-25T12:00:30Z'],
  ['Try again at 10:00 AM.', 'UTC', undefined],
  ['Try again at Dec 1st, 2026 3:05 PM.', 'UTC', undefined],
  ['resets at 2026-13-45 10:00', 'UTC', undefined],
  ['retry 3 of 5', 'UTC', undefined],
])('"%s" in %s means %s', ([message, zone, time]) => {
  expect(retryTime(message, NOW, undefined, zone)).toBe(time && Date.parse(time));
});
