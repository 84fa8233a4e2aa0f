import { parseArgs } from 'node:util';
import { usesSwarm } from '../client/setup/in-use.js';

const GLOBAL_OPTIONS = {
  directory: { type: 'string', short: 'C' },
  json: { type: 'boolean' },
  yes: { type: 'boolean', short: 'y' },
} as const;

/** With no command, a repository that uses Swarm shows its status. Anywhere else, the help is shown. */
export async function defaultCommand(args: string[]): Promise<string[]> {
  try {
    const { directory = '.' } = parseArgs({ args, options: GLOBAL_OPTIONS }).values;
    return (await usesSwarm(directory)) ? ['status'] : [];
  } catch {
    // The arguments name a command, or this is no repository.
    return [];
  }
}
