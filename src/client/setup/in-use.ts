import { hasSettings } from '../../config/settings-files.js';
import { Repository } from '../../git/repository.js';

/** Whether Swarm is set up in the repository that contains `directory`. Throws if there is no such repository. */
export async function usesSwarm(directory: string): Promise<boolean> {
  return hasSettings((await Repository.containing(directory)).root);
}
