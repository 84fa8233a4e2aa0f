// What a sandbox allows, in a form that does not depend on the operating system.
import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isWithin } from '../files/walk.js';

/** Everything is read-only unless a rule says otherwise. The rule with the longest path wins, and of equals the last. */
export type FileRule = { path: string; access: 'read' | 'write' | 'hidden' } | SettingsFolder;

/** The folder of a CLI. Its entries are read-only, except those that are named here. */
export interface SettingsFolder {
  path: string;
  access: 'settings';
  /** Patterns for the entries that may be written. Linux discards what is written there. */
  scratch: readonly string[];
  /** The JSON files in which the CLI renews its login. */
  logins: readonly string[];
}

export interface Policy {
  cwd: string;
  rules: readonly FileRule[];
  /** `open` and `listed` both go through Swarm's proxy on Linux. With `shared`, the network is not confined. */
  network: 'open' | 'listed' | 'shared';
  /** The ports of the machine's loopback that programs may reach. */
  ports: readonly number[];
  /** The ports of Temporal and of Swarm's service. */
  swarmPorts: readonly number[];
}

export function rulesFor(access: 'read' | 'write' | 'hidden', paths: readonly string[]): FileRule[] {
  return paths.map((path) => ({ path, access }));
}

/** Puts a folder's rule before the rules for what is inside it. */
export function inOrder<Rule extends { path: string }>(rules: readonly Rule[]): Rule[] {
  return rules.toSorted((a, b) => a.path.length - b.path.length);
}

export function ruleAt<Rule extends { path: string }>(rules: readonly Rule[], path: string): Rule | undefined {
  return inOrder(rules).findLast((rule) => isWithin(rule.path, path));
}

/** Resolves the symbolic links in a path, as far as the path exists. Both sandboxes compare real paths. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}
