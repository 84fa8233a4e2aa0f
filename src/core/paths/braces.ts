export const MAX_ALTERNATIVES = 256;

/** The first choice excludes commas, so that a brace that is never closed is rejected in linear time. */
const INNERMOST_CHOICE = /\{([^{},]*,[^{}]*)\}/;

/**
 * Expands `src/{a,b}.ts` to `src/a.ts` and `src/b.ts`; returns null if there would be too many results. The usual
 * libraries use Node's modules or `Math.random` when they load, and code that workflows share can use neither.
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
