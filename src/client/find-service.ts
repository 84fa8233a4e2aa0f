// Kept apart from SwarmClient and light, since the VS Code extension carries a copy.
import { existsSync } from 'node:fs';
import { Repository } from '../git/repository.js';
import { apiToken } from '../service-control/api-access.js';
import { readyService } from '../service-control/service-record.js';
import { StateFolder, statePath } from '../state/state-folder.js';

export interface ApiAddress {
  url: string;
  token: string;
}

/** The root of the repository that holds `directory`. */
export async function rootOf(directory: string): Promise<string> {
  return (await Repository.containing(directory)).root;
}

/** Where the API of the repository at `root` is; null unless its service is running. It starts nothing. */
export function findService(root: string): ApiAddress | null {
  if (!existsSync(statePath(root))) return null;
  const state = new StateFolder(root);
  const record = readyService(state);
  return record ? { url: record.url, token: apiToken(state) } : null;
}
