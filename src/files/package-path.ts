import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const ROOT = dirname(createRequire(import.meta.url).resolve('swarm/package.json'));

/** A file that Swarm comes with. Its modules are also bundled, so a path from one of them would not hold. */
export function packagePath(path: string): string {
  return join(ROOT, path);
}
