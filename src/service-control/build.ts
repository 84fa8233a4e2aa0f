import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as z from 'zod';
import { packagePath } from '../files/package-path.js';
import type { ServiceRecord } from './service-record.js';

export const VERSION = z
  .object({ version: z.string() })
  .parse(createRequire(import.meta.url)('swarm/package.json')).version;

type Build = ServiceRecord['build'];

export function thisBuild(): Build {
  return { version: VERSION, builtAt: statSync(packagePath('dist/bin/service.js')).mtimeMs };
}

/** A checkout changes more often than its version number does, so the build time breaks a tie. */
export function isNewer(build: Build, other: Build): boolean {
  return (build.version.localeCompare(other.version, 'en', { numeric: true }) || build.builtAt - other.builtAt) > 0;
}
