// The format of .doc/swarm.yaml.
import * as z from 'zod';
import {
  duration,
  formatVersion,
  keyword,
  listOf,
  mapping,
  nameSchema,
  nonEmptyText,
  numeric,
  orDefault,
  orNull,
  pathSchema,
  scalarText,
  section,
  wholeNumber,
} from './fields.js';

const amount = orNull(numeric(z.number().nonnegative()));

const agentSchema = mapping({
  id: nameSchema,
  adapter: nonEmptyText,
  /** A program and its arguments. A single string is a line for the shell. */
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
});
export type AgentSettings = z.infer<typeof agentSchema>;

const limitsSchema = mapping({
  turn: orDefault(duration, '45m'),
  silence: orDefault(duration, '15m'),
  check: orDefault(duration, '30m'),
  attempts: orDefault(wholeNumber(1, 20), 3),
  reviews: orDefault(wholeNumber(0, 10), 2),
  runs: orDefault(wholeNumber(1, 100), 4),
  quota_wait: orDefault(duration, '1m'),
  lease_ttl: orDefault(duration, '90s'),
  lease_hold: orDefault(duration, '4h'),
  idle: orDefault(duration, '30m'),
});
export type Limits = z.infer<typeof limitsSchema>;

const ROUTE_CLASSES = [
  'complex_reasoning',
  'code_generation',
  'simple_task',
  'cost_sensitive',
  'local_privacy',
  'multimodal',
] as const;
const routes = listOf(nonEmptyText.pipe(z.string().regex(/^[^/]+\/.+/, 'expected agent/ID or PROVIDER/MODEL')));

const modelsSchema = mapping({
  providers: section(z.record(z.string(), mapping({ base_url: orNull(z.url()), api_key_env: orNull(nonEmptyText) }))),
  routes: section(mapping(Object.fromEntries(ROUTE_CLASSES.map((name) => [name, routes])))),
});

export const settingsSchema = section(
  mapping({
    version: formatVersion,
    language: orDefault(keyword(['auto', 'en', 'zh']), 'auto'),
    agents: listOf(agentSchema),
    setup: listOf(nonEmptyText),
    checks: listOf(nonEmptyText),
    protect: listOf(pathSchema),
    budget: section(mapping({ usd: amount, tokens: amount })),
    models: section(modelsSchema),
    limits: section(limitsSchema),
  }),
);
export type Settings = z.infer<typeof settingsSchema>;

/** What workflows know of an agent. Its command and environment stay out of Temporal's history. */
export interface AgentProfile {
  id: string;
  host: string;
  slots: number;
  capabilities: string[];
}

export type Language = 'en' | 'zh';

export function languageFor(setting: Settings['language'], request: string): Language {
  if (setting !== 'auto') return setting;
  const characters = request.match(/\p{Script=Han}/gu)?.length ?? 0;
  const words = request.match(/[a-z][\w./-]*/gi)?.length ?? 0;
  return characters > 0 && characters >= words ? 'zh' : 'en';
}
