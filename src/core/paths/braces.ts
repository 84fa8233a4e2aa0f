export const MAX_ALTERNATIVES = 256;

const INNERMOST_CHOICE = /\{([^{}]*,[^{}]*)\}/;

/**
 * `src/{a,b}.ts` as `src/a.ts` and `src/b.ts`; null if there would be too many. The usual libraries for this need
 * Node's modules or `Math.random` as they load, and code that workflows share can have neither.
 */
export function expandBraces(pattern: string): string[] | null {
  let patterns = [pattern];
  while (patterns.some((each) => INNERMOST_CHOICE.test(each))) {
    patterns = [...new Set(patterns.flatMap(expandOne))];
    if (patterns.length > MAX_ALTERNATIVES) return null;
  }
  return patterns;
}

function expandOne(pattern: string): string[] {
  const choices = INNERMOST_CHOICE.exec(pattern)?.[1]?.split(',');
  return choices?.map((choice) => pattern.replace(INNERMOST_CHOICE, () => choice)) ?? [pattern];
}
