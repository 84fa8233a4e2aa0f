import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Generators } from '../core/merge/generated-files.js';

/** Each command brings a lock file in line with its manifest, and keeps the versions that are already locked. */
const COMMANDS: Generators = {
  'package-lock.json': 'npm install --package-lock-only',
  'npm-shrinkwrap.json': 'npm install --package-lock-only',
  'pnpm-lock.yaml': 'pnpm install --lockfile-only --no-frozen-lockfile',
  // Yarn 2 and later refuse to change the lock file when CI is set.
  'yarn.lock': 'YARN_ENABLE_IMMUTABLE_INSTALLS=false yarn install',
  'bun.lock': 'bun install --lockfile-only',
  'uv.lock': 'uv lock',
  'poetry.lock': 'poetry lock',
  'Cargo.lock': 'cargo update --workspace',
  'go.sum': 'go mod tidy',
  'Gemfile.lock': 'bundle lock',
};

/** The `merge.regenerate` commands for the lock files in the root of a repository. */
export function lockFileGenerators(root: string): Generators {
  return Object.fromEntries(Object.entries(COMMANDS).filter(([name]) => existsSync(join(root, name))));
}
