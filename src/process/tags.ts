// Process tags identify a process as Swarm's even after it has left its process group, its session and its parent.
import { createHash, randomInt } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { getPriority } from 'node:os';
import { HAS_PROC, type ProcessTag } from './table.js';

const PRLIMIT = ['/usr/bin/prlimit', '/bin/prlimit'].find((path) => existsSync(path));
const NICE = ['/usr/bin/nice', '/bin/nice'].find((path) => existsSync(path));
/** No usual tool adds this much: zsh adds 5 to a background job, and `nice` adds 10. */
const ADDED_NICENESS = 3;
const MAX_NICENESS = 19;
const TREE_VARIABLE = 'SWARM_TREE_';
/** Set in a service's own environment, so that the git commands it starts have it too. */
const SERVICE_VARIABLE = `${TREE_VARIABLE}service`;

export function isProcessTag(variable: string): boolean {
  return variable.startsWith(TREE_VARIABLE);
}

export function projectTag(project: string): ProcessTag {
  const number = createHash('sha256').update(project).digest().readUInt32BE() % 1e8;
  return { text: `=swarm-child-of:${project};`, digits: `9${String(number).padStart(8, '0')}` };
}

/** Creates a tag for one process and its descendants. They also carry the tag of their project. */
export function newTreeTag(project: ProcessTag): { tag: ProcessTag; env: Record<string, string>; wrapper: string[] } {
  // The name differs for each tree, so a nested Swarm adds its own tags and overwrites none.
  const name = TREE_VARIABLE + crypto.randomUUID().replaceAll('-', '');
  const digits = project.digits + String(randomInt(1e8)).padStart(8, '0');
  return { tag: { text: `${name}=`, digits }, env: { [name]: project.text.slice(1) }, wrapper: wrapperFor(digits) };
}

function wrapperFor(digits: string): string[] {
  if (NICE && taggedNiceness() !== null) return [NICE, '-n', String(ADDED_NICENESS), '--'];
  // Linux does not enforce this limit. Unlike the environment, the limit survives `env -i`.
  return PRLIMIT && mayLimitLocks() ? [PRLIMIT, `--locks=${digits}:`, '--'] : [];
}

/**
 * macOS hides the environment of its own programs, such as /bin/sh. Every descendant inherits the nice value, which `ps`
 * always shows, so a tree gets one that differs from the user's. Null where that is not needed or not possible.
 */
export function taggedNiceness(): number | null {
  if (HAS_PROC || !NICE) return null;
  const niceness = getPriority() + ADDED_NICENESS;
  return niceness <= MAX_NICENESS ? niceness : null;
}

export function tagAllChildren({ text }: ProcessTag): void {
  process.env[SERVICE_VARIABLE] = text.slice(1);
}

/** Removes the service's tag from the environment of a process that must outlive this process. */
export const WITHOUT_SERVICE_TAG = { [SERVICE_VARIABLE]: undefined };

let isUnlimited: boolean | undefined;

function mayLimitLocks(): boolean {
  isUnlimited ??=
    existsSync('/proc/self/limits') &&
    /^Max file locks +\S+ +unlimited/m.test(readFileSync('/proc/self/limits', 'utf8'));
  return isUnlimited;
}
