import { parseArgs } from 'node:util';
import { hasSettings } from '../config/settings-files.js';
import { Repository } from '../git/repository.js';

const GLOBAL_OPTIONS = {
  directory: { type: 'string', short: 'C' },
  json: { type: 'boolean' },
  yes: { type: 'boolean', short: 'y' },
} as const;

/** With no command, a repository that uses Swarm shows its status. Anywhere else, the help is shown. */
export async function defaultCommand(args: string[]): Promise<string[]> {
  try {
    const { directory = '.' } = parseArgs({ args, options: GLOBAL_OPTIONS }).values;
    return hasSettings((await Repository.containing(directory)).root) ? ['status'] : [];
  } catch {
    // The arguments name a command, or this is no repository.
    return [];
  }
}
