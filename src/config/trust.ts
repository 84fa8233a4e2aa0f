// A cloned repository can contain settings that run any command, so a person must confirm them before they are used.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import * as z from 'zod';
import { isModulePath } from '../agents/kinds.js';
import { parseJson } from '../core/json.js';
import { sandboxIn } from '../core/settings/sandbox-settings.js';
import type { Settings } from '../core/settings/settings.js';
import { unique } from '../core/text.js';
import { writeAtomically } from '../files/text-file.js';
import { isVendor } from '../models/providers.js';
import { shortHash, type StateFolder } from '../state/state-folder.js';

const FILE = 'trusted.json';
const trustedSchema = z.object({
  version: z.literal(1),
  items: z.array(z.string()),
  /** Absent in a file of an earlier release. */
  protections: z.array(z.string()).default([]),
});

/** The settings that run code, receive a key or remove a protection, and that have not been confirmed in their current form. */
export function unconfirmedSettings(state: StateFolder, settings: Settings): string[] {
  const { items = [], protections = [] } = confirmedIn(state) ?? {};
  return [
    ...sensitiveItems(settings, state.repositoryRoot).filter((item) => !items.includes(item)),
    ...protections.filter((key) => !protectionsIn(settings).includes(key)).map((key) => `${key} is no longer set`),
  ];
}

export function trust(state: StateFolder, settings: Settings): Promise<void> {
  const items = sensitiveItems(settings, state.repositoryRoot);
  return writeAtomically(state.file(FILE), JSON.stringify({ version: 1, items, protections: protectionsIn(settings) }));
}

/** A new protection needs no confirmation, but it is recorded, so that removing it does. The settings must be confirmed. */
export async function recordProtections(state: StateFolder, settings: Settings): Promise<void> {
  const recorded = confirmedIn(state)?.protections ?? [];
  if (protectionsIn(settings).some((key) => !recorded.includes(key))) await trust(state, settings);
}

function confirmedIn(state: StateFolder): z.infer<typeof trustedSchema> | undefined {
  return parseJson(trustedSchema, state.read(FILE) ?? '');
}

function protectionsIn(settings: Settings): string[] {
  const sandbox = sandboxIn(settings);
  return sandbox ? ['sandbox', ...(sandbox.network ? ['sandbox.network'] : [])] : [];
}

function sandboxExceptions(settings: Settings): string[] {
  const { enabled, ...exceptions } = sandboxIn(settings) ?? {};
  return Object.entries<unknown>(exceptions).flatMap(([key, values]) =>
    [values].flat().flatMap((value) => (value ? `sandbox.${key} allows ${JSON.stringify(value)}` : [])),
  );
}

/** Values are shown as JSON, so that no line break or escape code in them can hide part of a value. */
function sensitiveItems(settings: Settings, root: string): string[] {
  const { agents, setup, checks, merge, carry, hooks, models } = settings;
  const show = JSON.stringify;
  return [
    ...agents.flatMap(({ id, adapter, command, env, pass_env, local }) => [
      ...(isModulePath(adapter)
        ? [`agent ${id} runs the module ${show(adapter)} (${digestOf(resolve(root, adapter))})`]
        : []),
      ...(pass_env.length > 0 ? [`agent ${id} gets the keys in ${show(pass_env)}`] : []),
      ...(local ? [`agent ${id} is local, and gets private work`] : []),
      ...(command ? [`agent ${id} runs ${show(command)}`] : []),
      ...(Object.keys(env).length > 0 ? [`agent ${id} has the environment ${show(env)}`] : []),
    ]),
    ...setup.map((command) => `setup runs ${show(command)}`),
    ...checks.map((command) => `a check runs ${show(command)}`),
    ...Object.entries(merge.regenerate).map(([path, command]) => `a merge of ${show(path)} runs ${show(command)}`),
    ...sandboxExceptions(settings),
    ...carry.map((pattern) => `agents get your untracked ${show(pattern)}`),
    ...unique(Object.values(hooks).flat()).map((command) => `a hook runs ${show(command)}`),
    ...Object.entries(models.providers).map(([name, { base_url, api_key_env, local }]) => {
      const key = api_key_env ?? (isVendor(name) ? 'its usual key' : 'no key');
      return `provider ${name} is ${local ? 'local, ' : ''}at ${base_url ? show(base_url) : 'its usual address'}, and gets ${key}`;
    }),
  ];
}

function digestOf(path: string): string {
  try {
    return `SHA-256 ${shortHash(readFileSync(path), 32)}`;
  } catch {
    return 'not there';
  }
}
