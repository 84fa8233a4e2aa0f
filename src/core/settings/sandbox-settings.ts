// The `sandbox` key of .doc/swarm.yaml.
import * as z from 'zod';
import {
  lenientBoolean,
  listOf,
  mapping,
  nonEmptyText,
  orDefault,
  orNull,
  variableName,
  wholeNumber,
} from '../validation/fields.js';

/** A program in the sandbox may not listen below this port, so no lower port can be forwarded. */
export const LOWEST_FORWARDED_PORT = 1024;

const hostPattern = nonEmptyText.pipe(
  z
    .string()
    .regex(
      /^((\*\.)?[\w-]+(\.[\w-]+)*|\[[\da-f:.]+\])(:\d{1,5})?$/i,
      'expected a host such as example.com, *.example.com or example.com:8443',
    ),
);

const sandboxSchema = mapping({
  enabled: orDefault(lenientBoolean, true),
  /** Null allows every host. */
  network: orNull(listOf(hostPattern).unwrap()),
  ports: listOf(wholeNumber(LOWEST_FORWARDED_PORT, 65_535)),
  read: listOf(nonEmptyText),
  write: listOf(nonEmptyText),
  pass_env: listOf(variableName),
  share_network: orDefault(lenientBoolean, false),
})
  .refine(({ network, share_network }) => !share_network || network === null, {
    path: ['share_network'],
    error: 'cannot be used together with "network", because nothing would enforce that list',
  })
  .meta({ shortForms: ['boolean', 'string'] });
export type SandboxSettings = z.infer<typeof sandboxSchema>;

export const DEFAULT_SANDBOX = sandboxSchema.parse({});

/** `sandbox: true` is short for `sandbox: { enabled: true }`. Null means that the file has no such key. */
export const sandboxSetting = z
  .preprocess((value) => (typeof value === 'object' ? value : { enabled: value }), sandboxSchema.nullable())
  .default(null);

/**
 * Returns null if programs run without a sandbox. A run that `isRequired` to use one gets the default sandbox on a
 * worker whose own settings have none.
 */
export function sandboxIn(
  { sandbox }: { sandbox: SandboxSettings | null },
  isRequired = false,
): SandboxSettings | null {
  if (sandbox?.enabled) return sandbox;
  return isRequired ? DEFAULT_SANDBOX : null;
}
