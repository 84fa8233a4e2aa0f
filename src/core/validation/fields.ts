// Schemas for values that appear in several of the documents that people and models write.
import parseDuration from 'parse-duration';
import * as z from 'zod';
import { normalizePath, pathProblem } from '../paths/normalize.js';
import { unknownName } from './suggest.js';

/** Node's timers overflow at about 24 days. */
const MAX_DURATION_MS = 20 * 24 * 3600 * 1000;

/** YAML reads `id: 7` as a number and `checks: [true]` as a boolean; their author meant text. */
export const scalarText = z.preprocess(
  (value) => (typeof value === 'number' || typeof value === 'boolean' ? String(value) : value),
  z.string().refine((text) => !text.includes('\0'), 'must not contain a NUL character'),
);

/** Accepts a number, even if it is in quotes or written like `1.50`. */
export function numeric<T extends z.ZodType>(schema: T) {
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\s*[+-]?\d*\.?\d+\s*$/.test(value) ? Number(value) : value),
    schema,
  );
}

export function wholeNumber(min: number, max: number) {
  return numeric(z.number().int().min(min).max(max));
}

export const nonEmptyText = scalarText.pipe(z.string().trim().min(1, 'must not be empty'));

/** Names become folder names, git refs and commit trailers, so only safe characters are allowed. */
export const nameSchema = nonEmptyText.pipe(
  z
    .string()
    .max(64, 'must be at most 64 characters')
    .regex(
      /^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u,
      'may contain only letters, digits, "_", "-" and ".", and not start with "-" or "."',
    )
    .refine((name) => !/\.\.|\.$|\.lock$/.test(name), 'must not contain ".." or end in "." or ".lock"'),
);

/** The error message does not repeat the value, because the value may be the secret itself. */
export const variableName = z
  .string()
  .regex(/^[A-Za-z_]\w{0,63}$/, 'expected the name of an environment variable, such as MY_API_KEY, and not its value');

export const pathSchema = nonEmptyText.transform((path, context) => {
  const problem = pathProblem(path);
  if (problem) context.addIssue({ code: 'custom', message: problem });
  return normalizePath(path);
});

/** A list that may be omitted or empty. A single item may be given without the list. */
export function listOf<T extends z.ZodType>(item: T) {
  return z
    .preprocess((value): unknown => (Array.isArray(value) ? value : value === null ? [] : [value]), z.array(item))
    .default([]);
}

/** A value that may be left out or left empty. */
export function orNull<T extends z.ZodType>(schema: T) {
  return schema.nullable().default(null);
}

/** A value that takes its default when it is left out or left empty. */
export function orDefault<T extends z.ZodType>(schema: T, defaultValue: string | number | boolean) {
  return z.preprocess((value) => value ?? defaultValue, schema);
}

/** One of the given words, in any letter case. */
export function keyword<const T extends readonly [string, ...string[]]>(words: T) {
  return z.preprocess((value) => (typeof value === 'string' ? value.trim().toLowerCase() : value), z.enum(words));
}

/** A boolean. It may be in quotes, in any letter case, or written as yes or no. */
export const lenientBoolean = z.preprocess(
  (value) => (typeof value === 'string' && /^(true|false|yes|no)$/i.test(value) ? /^[ty]/i.test(value) : value),
  z.boolean(),
);

/** A group of settings that may be left out or left empty. */
export function section<T extends z.ZodType>(schema: T) {
  return z.preprocess((value) => value ?? {}, schema);
}

/** A mapping that allows only the given keys. The error for an unknown key suggests the closest known key. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? unknownName('key', issue.keys[0] ?? '', Object.keys(shape)) : undefined,
  });
}

export const formatVersion = numeric(
  z.literal(1, 'this Swarm reads version 1 only; upgrade it to read a newer file'),
).nullish();

/** Parses `90s`, `15m`, `2h` or a number of seconds into milliseconds. */
export const duration = scalarText.transform((text, context) => {
  const milliseconds = /^\s*\d/.test(text) ? parseDuration(text.replace(/^[\d.]+$/, '$&s')) : null;
  if (milliseconds !== null && milliseconds >= 1 && milliseconds <= MAX_DURATION_MS) {
    return Math.round(milliseconds);
  }
  context.addIssue({ code: 'custom', message: `expected a time such as 90s, 15m or 2h, up to 20d; got "${text}"` });
  return z.NEVER;
});
