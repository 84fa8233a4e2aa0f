// The format of .doc/workflow/consensus_rules.yaml.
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
  section,
  wholeNumber,
} from '../validation/fields.js';
import { BUILT_IN_ROLES, type Role } from './roles.js';

const roleSchema = section(mapping({ weight: orNull(numeric(z.number().positive())), focus: listOf(nonEmptyText) }));

export const rulesSchema = section(
  mapping({
    version: formatVersion,
    max_rounds: orDefault(wholeNumber(1, 5), 5),
    at_limit: orDefault(keyword(['weigh', 'dissent', 'ask']), 'weigh'),
    /** Null means more than half. */
    quorum: orNull(wholeNumber(1, 100)),
    arrival_deadline: orDefault(duration, '1h'),
    roles: section(z.record(nameSchema, roleSchema)).transform(withBuiltInRoles),
  }),
);
export type Rules = z.infer<typeof rulesSchema>;

function withBuiltInRoles(configured: Record<string, z.infer<typeof roleSchema>>): Role[] {
  const roles = new Map(BUILT_IN_ROLES.map((role) => [role.name, role]));
  for (const [written, { weight, focus }] of Object.entries(configured)) {
    const name = written.toLowerCase();
    const builtIn = roles.get(name);
    roles.set(name, {
      name,
      weight: weight ?? builtIn?.weight ?? 1,
      focus: focus.length > 0 ? focus : (builtIn?.focus ?? []),
    });
  }
  return [...roles.values()];
}
