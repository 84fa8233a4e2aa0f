import type * as z from 'zod';
import { describeProblem, UserError, type Problem } from '../errors.js';
import { clip } from '../text.js';
import { isTooDeep, TOO_DEEP } from './nesting.js';

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
};

/** Rewords Zod's issues for a person who writes YAML. Parse with `reportInput`, so that messages can show the input. */
export function problemsIn(error: z.ZodError): Problem[] {
  return error.issues.map((issue) => {
    const { path } = issue;
    switch (issue.code) {
      case 'unrecognized_keys':
        return { path: [...path, ...issue.keys.slice(0, 1)], message: issue.message };
      case 'invalid_type': {
        const expected = TYPE_NAMES[issue.expected] ?? issue.expected;
        return {
          path,
          message:
            issue.input === undefined
              ? `is missing; expected ${expected}`
              : `expected ${expected}, got ${describe(issue.input)}`,
        };
      }
      case 'invalid_key':
        return { path, message: issue.issues[0]?.message ?? issue.message };
      case 'invalid_value':
        return {
          path,
          message: issue.message.startsWith('Invalid')
            ? `expected ${issue.values.join(', ')}; got ${describe(issue.input)}`
            : issue.message,
        };
      default:
        return { path, message: issue.message.replace(/^Too (big|small): /, '') };
    }
  });
}

/** Throws a `UserError` that lists every problem, joined by `separator`. */
export function parseOrThrow<T>(schema: z.ZodType<T>, given: unknown, separator = '\n'): T {
  if (isTooDeep(given)) {
    const [field] = Object.entries(given as object).find(([, value]) => isTooDeep([value])) ?? ['input'];
    throw new UserError(`${field}: ${TOO_DEEP}`);
  }
  const parsed = schema.safeParse(given, { reportInput: true });
  if (!parsed.success) throw new UserError(problemsIn(parsed.error).map(describeProblem).join(separator));
  return parsed.data;
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  if (typeof value === 'object') {
    return Array.isArray(value) ? 'a list' : 'a mapping (put text that contains ": " in quotes)';
  }
  return clip(JSON.stringify(value), 60);
}
