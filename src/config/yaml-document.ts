// Parses YAML within limits, so that no file can overflow the stack or expand without end.
import {
  Composer,
  CST,
  isAlias,
  isCollection,
  isNode,
  isPair,
  Lexer,
  Parser,
  YAMLParseError,
  type Alias,
  type Document,
  type LineCounter,
} from 'yaml';
import { TOO_DEEP } from '../core/validation/nesting.js';
import { MAX_ALIASED_CHARACTERS, MAX_ALIASES, MAX_NESTING } from '../core/validation/size-limits.js';

/** Throws the error for a problem at an offset of the source. */
export type Refuse = (offset: number, message: string) => never;

/** Syntax errors are returned in the document. Only nesting that is too deep is refused here. */
export function parseYaml(source: string, lineCounter: LineCounter, refuse: Refuse): Document.Parsed {
  const tokens = tokensOf(source, lineCounter, refuse);
  const [document, second] = new Composer({ merge: true, logLevel: 'error' }).compose(tokens, true, source.length);
  if (!document) throw new Error('The YAML composer returned no document.');
  if (second) {
    const [start, end] = second.range;
    document.errors.push(
      new YAMLParseError([start, end], 'MULTIPLE_DOCS', 'expected one document, and found a second'),
    );
  }
  return document;
}

/** The library has no limit on nesting, so the parser is watched after each token. */
function* tokensOf(source: string, lineCounter: LineCounter, refuse: Refuse): Generator<CST.Token> {
  const parser = new Parser(lineCounter.addNewLine);
  lineCounter.addNewLine(0);
  for (const lexeme of new Lexer().lex(source)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      // Only the first error is shown, and collecting one for each stray bracket would take minutes.
      if (token.type === 'error') return;
    }
    const tooDeep = parser.stack.length > MAX_NESTING && parser.stack.filter(CST.isCollection)[MAX_NESTING];
    if (tooDeep) refuse(tooDeep.offset, `this ${TOO_DEEP}`);
  }
  yield* parser.end();
}

/** The size of a value, with each alias in it replaced by the value that the alias refers to. */
interface Size {
  levels: number;
  characters: number;
}

/** Refuses aliases that refer to nothing, or that would make the document too deep or too large. */
export function checkAliases(document: Document, refuse: Refuse): void {
  /** The size is null while the anchor's own value is being measured. */
  const anchors = new Map<string, { size: Size | null }>();
  let [aliases, aliasedCharacters] = [0, 0];

  function sizeOfAlias({ source, range }: Alias): Size {
    const offset = range?.[0] ?? 0;
    const anchor = anchors.get(source);
    // YAML reads `*.md` as an alias.
    if (!anchor) refuse(offset, `a value that starts with * needs quotes: "*${source}"`);
    if (!anchor.size) refuse(offset, `the alias *${source} is inside the value that it refers to`);
    aliasedCharacters += anchor.size.characters;
    if (++aliases > MAX_ALIASES) refuse(offset, 'a file may have at most 10,000 aliases');
    if (aliasedCharacters > MAX_ALIASED_CHARACTERS) refuse(offset, 'aliases may repeat at most 10 MB of text');
    return anchor.size;
  }

  function measure(node: unknown, depth: number): Size {
    if (!isNode(node)) return { levels: 0, characters: 0 };
    const [start = 0, end = 0] = node.range ?? [];
    const anchor: { size: Size | null } = { size: null };
    if (node.anchor) anchors.set(node.anchor, anchor);

    const before = aliasedCharacters;
    let levels = isAlias(node) ? sizeOfAlias(node).levels : Number(isCollection(node));
    if (depth + levels > MAX_NESTING) refuse(start, `this ${TOO_DEEP}`);
    for (const item of isCollection(node) ? node.items : []) {
      for (const child of isPair(item) ? [item.key, item.value] : [item]) {
        levels = Math.max(levels, 1 + measure(child, depth + 1).levels);
      }
    }
    return (anchor.size = { levels, characters: end - start + aliasedCharacters - before });
  }

  measure(document.contents, 0);
}
