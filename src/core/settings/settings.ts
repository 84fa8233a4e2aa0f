// The format of .doc/swarm.yaml.
import * as z from 'zod';
import { parseAmount, type Budget } from '../budget/budget.js';
import {
  duration,
  formatVersion,
  keyword,
  lenientBoolean,
  listOf,
  mapping,
  nameSchema,
  nonEmptyText,
  orDefault,
  orNull,
  pathSchema,
  scalarText,
  section,
  variableName,
  wholeNumber,
} from '../validation/fields.js';
import { modelsSchema } from './model-settings.js';
import { sandboxSetting } from './sandbox-settings.js';

const amount = orNull(
  z.preprocess(
    (value) => (typeof value === 'string' ? (parseAmount(value) ?? value) : value),
    z.number().nonnegative(),
  ),
);
const cap = { usd: amount, tokens: amount };
const permissions = keyword(['edits', 'shell']);

const agentSchema = mapping({
  id: nameSchema,
  adapter: nonEmptyText,
  /** A program and its arguments. A single string runs as a shell command. */
  command: z
    .preprocess(
      (value) => (typeof value === 'string' ? ['/bin/sh', '-c', value] : value),
      z.array(scalarText).min(1, 'must name a program').nullable(),
    )
    .default(null),
  model: orNull(nonEmptyText),
  slots: orDefault(wholeNumber(1, 256), 1),
  env: section(z.record(z.string().regex(/^[^=\0]+$/), scalarText)),
  capabilities: listOf(nonEmptyText),
  permissions: orNull(permissions),
  pass_env: listOf(variableName),
  local: orDefault(lenientBoolean, false),
  budget: section(mapping(cap)),
  steps: orDefault(wholeNumber(1, 1000), 60),
});
export type AgentSettings = z.infer<typeof agentSchema>;

export function agentSettings(written: { id: string; adapter: string }): AgentSettings {
  return agentSchema.parse(written);
}

export const DEFAULT_QUESTION_MINUTES = 30;

const limitsSchema = mapping({
  turn: orDefault(duration, '45m'),
  silence: orDefault(duration, '15m'),
  model_silence: orDefault(duration, '4m'),
  check: orDefault(duration, '30m'),
  attempts: orDefault(wholeNumber(1, 20), 3),
  reviews: orDefault(wholeNumber(0, 10), 2),
  /** Null means the whole team. */
  reviewers: orNull(wholeNumber(1, 100)),
  runs: orDefault(wholeNumber(1, 100), 4),
  quota_wait: orDefault(duration, '1m'),
  lease_ttl: orDefault(duration, '90s'),
  lease_hold: orDefault(duration, '4h'),
  idle: orDefault(duration, '30m'),
  question: orDefault(duration, `${DEFAULT_QUESTION_MINUTES}m`),
  hook: orDefault(duration, '1m'),
  shared: orDefault(wholeNumber(0, 200_000), 12_000),
});
export type Limits = z.infer<typeof limitsSchema>;

/** Commands that are given without an event name run for both events. */
const hooksSchema = z.preprocess(
  (value) =>
    typeof value === 'string' || Array.isArray(value) ? { needs_person: value, run_ended: value } : (value ?? {}),
  mapping({ needs_person: listOf(nonEmptyText), run_ended: listOf(nonEmptyText) }).meta({
    shortForms: ['string', 'array'],
  }),
);

export const settingsSchema = section(
  mapping({
    version: formatVersion,
    language: orDefault(keyword(['auto', 'en', 'zh']), 'auto'),
    agents: listOf(agentSchema),
    setup: listOf(nonEmptyText),
    checks: listOf(nonEmptyText),
    failing_checks: orDefault(keyword(['ask', 'warn', 'ignore']), 'ask'),
    /** Null means exclusive. It is kept apart, so that `doctor` can tell a choice from an old file. */
    leases: orNull(keyword(['exclusive', 'optimistic'])),
    /** Null means false. */
    verify: orNull(lenientBoolean),
    merge: section(mapping({ regenerate: section(z.record(pathSchema, nonEmptyText)) })),
    carry: listOf(pathSchema),
    keep: listOf(pathSchema),
    protect: listOf(pathSchema),
    permissions: orDefault(permissions, 'shell'),
    sandbox: sandboxSetting,
    budget: section(mapping({ ...cap, task: section(mapping(cap)), agent: section(mapping(cap)) })),
    models: modelsSchema,
    hooks: hooksSchema,
    secrets: listOf(variableName),
    remote: orDefault(nameSchema, 'origin'),
    limits: section(limitsSchema),
  }),
);
export type Settings = z.infer<typeof settingsSchema>;

export function budgetIn({ budget, agents }: Settings): Budget {
  const caps = [
    { prefix: '', ...budget },
    { prefix: 'task.', ...budget.task },
    { prefix: 'agent.', ...budget.agent },
    ...agents.map(({ id, budget: own }) => ({ prefix: `agent.${id}.`, ...own })),
  ];
  const limits = caps.flatMap(({ prefix, usd, tokens }) => [
    [`${prefix}usd`, usd] as const,
    [`${prefix}tokens`, tokens] as const,
  ]);
  return Object.fromEntries(limits.flatMap(([name, max]) => (max === null ? [] : [[name, max]])));
}

/** What workflows know of an agent. Its command and environment stay out of Temporal's history. */
export interface AgentProfile {
  id: string;
  host: string;
  slots: number;
  capabilities: string[];
  /** Who makes the agent's model, as far as the settings tell. */
  vendor?: string;
}

export function totalSlots(agents: readonly { slots: number }[]): number {
  return agents.reduce((sum, { slots }) => sum + slots, 0);
}

export type Language = 'en' | 'zh';

export function languageFor(setting: Settings['language'], request: string): Language {
  if (setting !== 'auto') return setting;
  const characters = request.match(/\p{Script=Han}/gu)?.length ?? 0;
  const words = request.match(/[a-z][\w./-]*/gi)?.length ?? 0;
  return characters > 0 && characters >= words ? 'zh' : 'en';
}
