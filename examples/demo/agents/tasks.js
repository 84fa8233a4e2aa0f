// The file changes that the scripted agents make for each task.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { FINDING } from './findings.js';

const LIMITER = `export class RateLimiter {
  #times = new Map();

  constructor({ limit, windowMs, now = Date.now }) {
    Object.assign(this, { limit, windowMs, now });
  }

  isBlocked(key) {
    return this.#recent(key).length > this.limit;
  }

  record(key) {
    this.#times.set(key, [...this.#recent(key), this.now()]);
  }

  #recent(key) {
    return (this.#times.get(key) ?? []).filter((time) => time > this.now() - this.windowMs);
  }
}
`;

const LIMITER_TEST = `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RateLimiter } from '../src/rate-limiter.js';

test('blocks at the limit, until the window has passed', () => {
  let time = 0;
  const limiter = new RateLimiter({ limit: 2, windowMs: 1000, now: () => time });
  limiter.record('a');
  limiter.record('a');
  assert.equal(limiter.isBlocked('a'), true);
  assert.equal(limiter.isBlocked('b'), false);
  time = 1000;
  assert.equal(limiter.isBlocked('a'), false);
});
`;

const LOGIN_TEST = `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createLogin } from '../src/login.js';

test('the sixth guess at an account is refused unheard', () => {
  const login = createLogin({ verify: (name, password) => password === 'right' });
  for (let guess = 0; guess < 5; guess++) assert.equal(login({ name: 'admin', password: 'wrong' }).status, 401);
  assert.equal(login({ name: 'admin', password: 'right' }).status, 429);
  assert.equal(login({ name: 'guest', password: 'right' }).status, 200);
});
`;

const GOOD_LOGINS_TEST = `
test('successful logins do not count towards the limit', () => {
  const login = createLogin({ verify: () => true });
  for (let time = 0; time < 6; time++) assert.equal(login({ name: 'admin', password: 'right' }).status, 200);
});
`;

/** @type {Record<string, (prompt: string) => string>} */
const SCRIPTS = {
  limiter(prompt) {
    // The first attempt has an off-by-one bug. The agent fixes it only when the prompt names the failing test.
    if (prompt.includes('blocks at the limit')) {
      replace('src/rate-limiter.js', '> this.limit', '>= this.limit');
      return 'Added RateLimiter, which now blocks at the limit and not one past it.';
    }
    writeFileSync('src/rate-limiter.js', LIMITER);
    writeFileSync('test/rate-limiter.test.js', LIMITER_TEST);
    return 'Added RateLimiter and a test.';
  },

  settings() {
    replace('src/settings.js', '};', '  loginFailures: 5,\n  loginWindowMs: 60 * 1000,\n};');
    appendFileSync('README.md', '| `loginFailures` | 5 | Failed logins allowed per account and window |\n');
    appendFileSync('README.md', '| `loginWindowMs` | 1 minute | How long a failed login counts |\n');
    appendFileSync('CHANGELOG.md', '- Two settings control the limit on failed logins.\n');
    return 'Added settings.loginFailures and settings.loginWindowMs.\nDecided: The limit is five failures in a minute.';
  },

  docs() {
    replace(
      'README.md',
      '## Settings',
      '## Rate limiting\n\nAn account with too many failed logins gets status 429 for a while.\n\n## Settings',
    );
    // The task `settings` adds its entry in the same place, at the same time. Swarm keeps both.
    appendFileSync('CHANGELOG.md', '- The README explains rate limiting.\n');
    return 'Added a section on rate limiting.';
  },

  login(prompt) {
    const file = 'src/login.js';
    // The first attempt counts every login, and its own test does not notice. The verifier does.
    if (prompt.includes(FINDING.title)) {
      replace(file, '    failures.record(name);\n', '');
      replace(file, 'return { status: 401 };', '{\n      failures.record(name);\n      return { status: 401 };\n    }');
      appendFileSync('test/login-limit.test.js', GOOD_LOGINS_TEST);
      return 'Only failed logins count now, and a test keeps it so.';
    }
    replace(file, 'import { settings }', "import { RateLimiter } from './rate-limiter.js';\nimport { settings }");
    replace(
      file,
      'Date.now) {\n',
      'Date.now) {\n  const failures = new RateLimiter({ limit: settings.loginFailures, windowMs: settings.loginWindowMs, now });\n\n',
    );
    replace(
      file,
      '    if (!accounts',
      '    if (failures.isBlocked(name)) return { status: 429 };\n    failures.record(name);\n    if (!accounts',
    );
    writeFileSync('test/login-limit.test.js', LOGIN_TEST);
    return 'login() answers 429 once an account has failed too often.\nNot done: The counts are kept in memory, so a restart clears them.';
  },
};

/**
 * @param {string} task
 * @param {string} prompt
 */
export function work(task, prompt) {
  const script = SCRIPTS[task];
  if (script) return script(prompt);
  console.error('The scripted agents know the demo request only. Put your own agents in .doc/swarm.yaml.');
  return process.exit(1);
}

/**
 * @param {string} file
 * @param {string} before
 * @param {string} after
 */
function replace(file, before, after) {
  writeFileSync(file, readFileSync(file, 'utf8').replace(before, after));
}
