import { UserError } from '../core/errors.js';
import { git } from './command.js';

/** The merge queue merges without a checkout, with `git merge-tree --write-tree`, which needs git 2.38. */
export async function requireGitVersion(): Promise<string> {
  const version = /\d+\.\d+(\.\d+)?/.exec(await git(['--version'], { cwd: '/' }))?.[0] ?? '0.0';
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major * 1000 + minor < 2038) throw new UserError(`Swarm needs git 2.38 or later, and this is ${version}.`);
  return version;
}
