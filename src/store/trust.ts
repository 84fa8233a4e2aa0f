// A cloned repository can bring settings that run any command, so they are used only once a person has seen them.
import * as z from 'zod';
import { parseJson } from '../core/json.js';
import type { Settings } from '../core/settings.js';
import type { StateFolder } from './state-folder.js';
import { writeWhole } from './text-file.js';

const FILE = 'trusted.json';
const trustedSchema = z.object({ version: z.literal(1), items: z.array(z.string()) });

/** Whatever in the settings runs code or receives a key, and has not been confirmed as it now stands. */
export function unconfirmed(state: StateFolder, settings: Settings): string[] {
  const trusted = parseJson(trustedSchema, state.read(FILE) ?? '')?.items ?? [];
  return sensitiveItems(settings).filter((item) => !trusted.includes(item));
}

export function trust(state: StateFolder, settings: Settings): Promise<void> {
  return writeWhole(state.file(FILE), JSON.stringify({ version: 1, items: sensitiveItems(settings) }));
}

/** Values are shown as JSON, so that no line break or escape code in them can hide a part. */
function sensitiveItems({ agents, setup, checks, models }: Settings): string[] {
  const show = JSON.stringify;
  return [
    ...agents.flatMap(({ id, command, env }) => [
      ...(command ? [`agent ${id} runs ${show(command)}`] : []),
      ...(Object.keys(env).length > 0 ? [`agent ${id} has the environment ${show(env)}`] : []),
    ]),
    ...setup.map((command) => `setup runs ${show(command)}`),
    ...checks.map((command) => `a check runs ${show(command)}`),
    ...Object.entries(models.providers).map(([name, provider]) => `provider ${show(name)} uses ${show(provider)}`),
  ];
}
