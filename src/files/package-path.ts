import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const ROOT = dirname(createRequire(import.meta.url).resolve('swarm/package.json'));

/** The path of a file in Swarm's package. Modules are also bundled, so a path relative to a module would break. */
export function packagePath(path: string): string {
  return join(ROOT, path);
}
