import { contains } from '../paths/overlap.js';

/** The commands of `merge.regenerate`, by path or glob. */
export type Generators = Record<string, string>;

/** An exact path comes before a glob. */
export function generatorOf(generators: Generators, path: string): string | undefined {
  const entries = Object.entries(generators);
  return (entries.find(([pattern]) => pattern === path) ?? entries.find(([pattern]) => contains(pattern, path)))?.[1];
}
