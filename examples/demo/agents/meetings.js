// The replies of the scripted agents in the role call and in meetings.
const { SWARM_MEETING, SWARM_ROLE = '' } = process.env;

const BY_ADDRESS = 'Count failed logins per client address, and answer 429 after five in a minute.';
const BY_ACCOUNT = 'Count failed logins per account, and answer 429 after five in a minute.';

const TASKS = [
  {
    id: 'limiter',
    prompt: 'Add a sliding-window rate limiter',
    files: ['src/rate-limiter.js', 'test/rate-limiter.test.js'],
    interfaces: ['new RateLimiter({ limit, windowMs, now }) with isBlocked(key) and record(key)'],
    agent: 'scripted-2',
  },
  {
    id: 'settings',
    prompt: 'Add settings for the login limit',
    files: ['src/settings.js', 'README.md', 'CHANGELOG.md'],
    agent: 'scripted-1',
  },
  { id: 'docs', prompt: 'Explain rate limiting', files: ['README.md', 'CHANGELOG.md'], agent: 'scripted-3' },
  {
    id: 'login',
    prompt: 'Refuse logins after too many failures',
    files: ['src/login.js', 'test/login-limit.test.js'],
    after: ['limiter', 'settings'],
    agent: 'scripted-2',
  },
];

/** @type {Record<string, string>} */
const FIRST_IDEAS = {
  architect: 'Keep a small limiter apart from the login code, with its numbers in the settings.',
  developer: BY_ADDRESS,
  qa: 'Pass the clock in, so that tests need not wait for a window to end.',
};

/**
 * @param {string} turn
 * @param {string} prompt
 */
export function speak(turn, prompt) {
  if (turn === 'roles') {
    const assignments = [
      { agent: 'scripted-1', role: 'architect', reason: 'The limiter needs a place in the design.' },
      { agent: 'scripted-2', role: 'developer', reason: 'Most of the work is code.' },
      { agent: 'scripted-3', role: 'qa', reason: 'A limit is only as good as its edge cases.' },
    ];
    return { meeting: true, assignments };
  }
  if (turn === 'review') {
    return SWARM_ROLE === 'qa' && prompt.includes(BY_ADDRESS)
      ? OBJECTION
      : { verdict: 'accept', comment: 'This will do.' };
  }
  if (SWARM_MEETING === 'review') {
    return { proposal: 'The limit works as agreed, and is tested. Nothing to fix.', tasks: [], converged: true };
  }
  if (turn === 'draft') return { proposal: FIRST_IDEAS[SWARM_ROLE] ?? BY_ADDRESS, tasks: [] };

  if (!prompt.includes(OBJECTION.comment)) return { proposal: BY_ADDRESS, tasks: TASKS, answers: [], converged: false };
  const answers = [{ objection: 'O1', answer: 'Agreed: failures are now counted per account.' }];
  return { proposal: BY_ACCOUNT, tasks: TASKS, answers, converged: true };
}

const OBJECTION = {
  verdict: 'object',
  comment: 'An attacker with many addresses could still guess one password without end.',
  evidence: 'login() in src/login.js is not even told the address, only the name.',
  would_settle: 'Count failures per account.',
};
