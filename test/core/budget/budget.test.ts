import { expect, test } from 'vitest';
import { settingsFrom } from '../../../src/config/settings-files.js';
import { charge, limitsReached, parseBudget } from '../../../src/core/budget/budget.js';
import { budgetIn } from '../../../src/core/settings/settings.js';

test('each budget limit applies only to its own run, task or agent', () => {
  const budget = budgetIn(
    settingsFrom(`
agents: [{ id: a, adapter: kimi }, { id: rich, adapter: kimi, budget: { usd: $3 } }]
budget: { tokens: 1k, task: { usd: 1.5 }, agent: { usd: 1 } }`),
  );
  const account = { budget, spent: {} };
  const reached = (task, agent) => limitsReached(account, { task, agent }).map(({ limit }) => limit);

  charge(account, { task: 'one', agent: 'a' }, { usd: 1, tokens: 500 });
  charge(account, { task: 'one', agent: 'rich' }, { usd: 2, tokens: 499 });
  expect([reached('two', 'a'), reached('two', 'rich'), reached('one', 'rich'), reached(null, null)]).toEqual([
    ['agent.usd'],
    [],
    ['task.usd'],
    [],
  ]);

  charge(account, { task: null, agent: null }, { usd: 0, tokens: 1 });
  expect(limitsReached(account, { task: null, agent: null })).toEqual([
    { limit: 'tokens', reason: 'the run has spent 1,000 of its 1,000 tokens' },
  ]);
});

test.for([
  ['5', undefined, { usd: 5 }],
  ['$0.50', 'tokens', { usd: 0.5 }],
  ['200k', 'task.tokens', { 'task.tokens': 200_000 }],
  ['tokens=2M, task.usd=1,agent.gpt-5.5.usd=0', undefined, { tokens: 2e6, 'task.usd': 1, 'agent.gpt-5.5.usd': 0 }],
])('--budget %s, where a plain number is for %s, is %j', ([text, plain, budget]) => {
  expect(parseBudget(text, ['gpt-5.5'], plain)).toEqual(budget);
});

test.for(['', 'lots', '-1', '1,000', '200k', 'tokens=$5', 'euros=5', 'agent.nobody.usd=1'])(
  '--budget "%s" is refused',
  (text) => {
    expect(() => parseBudget(text, [])).toThrow(/^--budget: /);
  },
);
