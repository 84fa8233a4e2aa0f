// A run's budget, and what the run has spent so far.
import * as z from 'zod';
import { UserError } from '../errors.js';
import { dollars, type Usage } from './usage.js';

/**
 * Amounts by limit name. A name is `usd` or `tokens`: alone for the whole run, or with the prefix `task.`, `agent.` or
 * `agent.ID.`.
 */
export const budgetSchema = z.record(z.string(), z.number());
export type Budget = z.infer<typeof budgetSchema>;

const UNITS = ['usd', 'tokens'] as const;
export type Amount = Record<(typeof UNITS)[number], number>;
export const amountSchema = z.object({ usd: z.number(), tokens: z.number() });

export interface BudgetAccount {
  budget: Budget;
  /** The keys are `run`, `task ID` and `agent ID`. */
  spent: Record<string, Amount>;
}

/** The task and agent that a call is charged to. Both are null for a role or chair call to a provider. */
export const payerSchema = z.object({ task: z.string().nullable(), agent: z.string().nullable() });
export type Payer = z.infer<typeof payerSchema>;

export interface ReachedLimit {
  limit: string;
  /** `task api has spent $1.02 of its $1.00` */
  reason: string;
}

export function amountOf({ input_tokens, output_tokens, usd }: Usage): Amount {
  return { usd: usd ?? 0, tokens: input_tokens + output_tokens };
}

export function charge(account: BudgetAccount, payer: Payer, { usd, tokens }: Amount): void {
  // A run may have thousands of tasks, so spending per task is tracked only if there is a task limit.
  const countsTasks = UNITS.some((unit) => `task.${unit}` in account.budget);
  for (const { spender } of scopesOf(countsTasks ? payer : { ...payer, task: null })) {
    const before = account.spent[spender] ?? { usd: 0, tokens: 0 };
    account.spent[spender] = { usd: Math.round((before.usd + usd) * 1e8) / 1e8, tokens: before.tokens + tokens };
  }
}

/** How much of one limit the run, a task or an agent has used. */
export interface Allowance {
  limit: string;
  spender: string;
  unit: keyof Amount;
  used: number;
  /** The value of the limit. */
  most: number;
}

/** The limits that block another call by `payer`. */
export function limitsReached(account: BudgetAccount, payer: Payer): ReachedLimit[] {
  return allowancesOf(account, payer).flatMap(({ limit, spender, unit, used, most }) => {
    if (used < most) return [];
    const amounts =
      unit === 'usd'
        ? `${dollars(used)} of its ${dollars(most)}`
        : `${used.toLocaleString('en-US')} of its ${most.toLocaleString('en-US')} tokens`;
    return [{ limit, reason: `${spender === 'run' ? 'the run' : spender} has spent ${amounts}` }];
  });
}

/** The limits that apply to `payer`. An agent's own limit replaces the limit for all agents. */
export function allowancesOf({ budget, spent }: BudgetAccount, payer: Payer): Allowance[] {
  return scopesOf(payer).flatMap(({ spender, prefixes }) =>
    UNITS.flatMap((unit) => {
      const limit = prefixes.map((prefix) => prefix + unit).find((name) => name in budget);
      if (limit === undefined) return [];
      return [{ limit, spender, unit, used: spent[spender]?.[unit] ?? 0, most: budget[limit] ?? Infinity }];
    }),
  );
}

function scopesOf({ task, agent }: Payer): { spender: string; prefixes: string[] }[] {
  return [
    { spender: 'run', prefixes: [''] },
    ...(task === null ? [] : [{ spender: `task ${task}`, prefixes: ['task.'] }]),
    ...(agent === null ? [] : [{ spender: `agent ${agent}`, prefixes: [`agent.${agent}.`, 'agent.'] }]),
  ];
}

const LIMIT = /^(?:(?<name>(?:task\.|agent\.(?:(?<agent>.+)\.)?)?(?:usd|tokens))=)?(?<amount>.+)$/;

/** Parses `5`, `$5`, `tokens=2m` or `usd=5,task.usd=1`. A number with no name and no `$` sets `defaultLimit`. */
export function parseBudget(text: string, agents: readonly string[], defaultLimit = 'usd'): Budget {
  const limits = text.split(',').map((part): [string, number] => {
    const { name, agent, amount = '' } = LIMIT.exec(part.trim())?.groups ?? {};
    const isMoney = amount.startsWith('$');
    const value = parseAmount(amount);
    const limit = name ?? (isMoney && !defaultLimit.endsWith('usd') ? 'usd' : defaultLimit);
    // `1,000` must not be read as 0, and `200k` must not be read as 200,000 dollars.
    const isAmbiguous = limit.endsWith('usd') ? /[km]$/i.test(amount) : isMoney;
    if (value === null || isAmbiguous || (name === undefined && text.includes(','))) {
      throw new UserError(
        `--budget: expected dollars such as 5, or limits such as tokens=2m,task.usd=1; got "${text}"`,
      );
    }
    if (agent !== undefined && !agents.includes(agent)) {
      throw new UserError(`--budget: the run has no agent "${agent}"`);
    }
    return [limit, value];
  });
  return Object.fromEntries(limits);
}

/** Parses `$1.50`, `200k` or `2m`; returns null for anything else. */
export function parseAmount(text: string): number | null {
  const [, digits, suffix = ''] = /^\$?(\d*\.?\d+)([km]?)$/.exec(text.trim().toLowerCase().replaceAll('_', '')) ?? [];
  const value = Number(digits) * ({ k: 1e3, m: 1e6 }[suffix] ?? 1);
  return Number.isFinite(value) ? value : null;
}
