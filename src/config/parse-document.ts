import stripJsonComments from 'strip-json-comments';
import { isMap, isNode, isPair, isScalar, isSeq, LineCounter, visit, type Document, type Range } from 'yaml';
import type * as z from 'zod';
import { describeProblem, messageOf, UserError, type Problem } from '../core/errors.js';
import { problemsIn } from '../core/validation/problems.js';
import {
  findSyntaxHint,
  fullWidthAt,
  fullWidthOnLine,
  withLiteralBackslashes,
  type SyntaxHint,
} from '../files/syntax-hints.js';
import { checkAliases, parseYaml, type Refuse } from './yaml-document.js';

const MAX_PROBLEMS_SHOWN = 10;

/** Parses YAML or JSON that a person wrote. Each error message starts with the file, line and column. */
export function parseSettings<T>(
  text: string,
  file: string,
  schema: z.ZodType<T>,
  problemsOf: (value: T) => Problem[] = () => [],
): T {
  const lineCounter = new LineCounter();
  // The YAML parser reads JSON, including trailing commas, but would treat a comment as part of a key.
  const source = /\.jsonc?$/i.test(file) ? stripJsonComments(text) : text;
  const at = (offset: number, message: string) => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${Math.max(line, 1)}:${Math.max(col, 1)}: ${message}`;
  };
  const refuse: Refuse = (offset, message) => {
    throw new UserError(at(offset, message));
  };
  const document = parseYaml(source, lineCounter, refuse);

  const paths = readBackslashesInPaths(document, source);
  const [syntaxError] = [...document.errors, ...document.warnings].filter(
    ({ code, pos: [offset] }) => code !== 'BAD_DQ_ESCAPE' || !paths.some(([from, to]) => from <= offset && offset < to),
  );
  if (syntaxError) {
    const hint = findSyntaxHint(source, syntaxError.pos[0]);
    refuse(hint?.offset ?? syntaxError.pos[0], hint?.message ?? syntaxError.message);
  }
  checkAliases(document, refuse);

  const result = schema.safeParse(plainValueOf(document, file), { reportInput: true });
  const problems = result.success ? problemsOf(result.data) : problemsIn(result.error);
  // YAML reads `a.txt，b.txt` as one name, and reports no error.
  const hint = [
    ...problems.map(({ path }) => fullWidthOnLine(source, offsetOf(document, path))),
    fullWidthSeparatorHint(document),
  ].find(Boolean);
  if (hint) refuse(hint.offset, hint.message);
  if (result.success && problems.length === 0) return result.data;
  const lines = problems
    .slice(0, MAX_PROBLEMS_SHOWN)
    .map((problem) => at(offsetOf(document, problem.path), describeProblem(problem)));
  if (problems.length > lines.length) lines.push(`…and ${problems.length - lines.length} more`);
  throw new UserError(lines.join('\n'));
}

/** Treats the backslashes in double-quoted paths as literal. Returns the source ranges of those paths. */
function readBackslashesInPaths(document: Document, source: string): Range[] {
  const ranges: Range[] = [];
  visit(document, {
    Scalar(position, scalar, ancestors) {
      const { key } = ancestors.findLast(isPair) ?? {};
      const isPath = position !== 'key' && isScalar(key) && ['files', 'protect'].includes(String(key.value));
      if (!isPath || scalar.type !== 'QUOTE_DOUBLE' || !scalar.range) return;
      const literal = source.slice(scalar.range[0], scalar.range[1]);
      if (!literal.includes('\\') || !literal.endsWith('"')) return;
      scalar.value = withLiteralBackslashes(literal);
      ranges.push(scalar.range);
    },
  });
  return ranges;
}

function fullWidthSeparatorHint(document: Document): SyntaxHint | undefined {
  let found;
  visit(document, {
    Scalar(_, { type, value, range }, ancestors) {
      const parent = ancestors.at(-1);
      const isItem = type === 'PLAIN' && isSeq(parent) && parent.flow && typeof value === 'string';
      if (!isItem || !range || !/^[ -~]+([，、][ -~]+)+$/.test(value)) return undefined;
      found = fullWidthAt(value, value.search(/[，、]/), range[0]);
      return visit.BREAK;
    },
  });
  return found;
}

function plainValueOf(document: Document, file: string): unknown {
  // As numbers, the ids 1.10 and 1.1 would be equal, and the argument 007 would lose its zeros.
  visit(document, {
    Scalar(_, scalar) {
      const isRespelled = typeof scalar.value === 'number' && scalar.source !== String(scalar.value);
      if (isRespelled) scalar.value = scalar.source;
    },
  });
  try {
    // `checkAliases` replaces the library's own limit, which takes quadratic time.
    return document.toJS({ maxAliasCount: -1 });
  } catch (error) {
    throw new UserError(`${file}: ${messageOf(error)}`);
  }
}

/** The source offset of `path`, or of its nearest ancestor that is in the document. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
      : undefined;
    const item: unknown = isSeq(node) && typeof key === 'number' ? node.items[key] : undefined;
    const marker = pair?.key ?? item;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
    node = pair ? pair.value : item;
  }
  return offset;
}
