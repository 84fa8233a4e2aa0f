// This module stays small and independent of SwarmClient, because the VS Code extension bundles it.
import { existsSync } from 'node:fs';
import { Repository } from '../git/repository.js';
import { apiToken } from '../service-control/api-access.js';
import { readyService } from '../service-control/service-record.js';
import { StateFolder, statePath } from '../state/state-folder.js';

export interface ApiAddress {
  url: string;
  token: string;
}

/** Returns the root of the repository that contains `directory`. */
export async function rootOf(directory: string): Promise<string> {
  return (await Repository.containing(directory)).root;
}

/** Returns the API address for the repository at `root`, or null if no service is running. Never starts a service. */
export function findService(root: string): ApiAddress | null {
  if (!existsSync(statePath(root))) return null;
  const state = new StateFolder(root);
  const record = readyService(state);
  return record ? { url: record.url, token: apiToken(state) } : null;
}
