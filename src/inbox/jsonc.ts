// Reads and edits JSON with comments and trailing commas. An edit leaves the rest of the text unchanged.
import { applyEdits, parseTree, printParseErrorCode, visit, type Edit, type Node, type ParseError } from 'jsonc-parser';
import * as z from 'zod';
import { UserError } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import { TOO_DEEP } from '../core/validation/nesting.js';
import { MAX_NESTING } from '../core/validation/size-limits.js';
import { findSyntaxHint, withLiteralBackslashes } from '../files/syntax-hints.js';

const ERROR_MESSAGES: Record<string, string> = {
  CommaExpected: 'a comma is missing before this',
  ColonExpected: 'a colon is missing before this',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  CloseBraceExpected: 'a } is missing',
  CloseBracketExpected: 'a ] is missing',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfString: 'this text has no closing " on its line',
  UnexpectedEndOfComment: 'this comment has no closing */',
  InvalidSymbol: 'expected JSON here; keys and text go in double quotes',
};
/** These errors are ignored, because a tab or a lone backslash in a string has only one possible meaning. */
const IGNORED_ERRORS = ['InvalidEscapeCharacter', 'InvalidUnicode', 'InvalidCharacter'];
const PARSE_OPTIONS = { allowTrailingComma: true, allowEmptyContent: true };

export class JsoncDocument {
  /** Undefined for an empty file. */
  readonly root: Node | undefined;

  /** Throws for a syntax error, with its line and cause. */
  constructor(
    readonly text: string,
    private readonly file: string,
  ) {
    const errors: ParseError[] = [];
    const source = text.replace(/^\uFEFF+/, (boms) => ' '.repeat(boms.length));
    this.#refuseDeepNesting(source);
    this.root = parseTree(source, errors, PARSE_OPTIONS);
    const syntaxError = errors.find(({ error }) => !IGNORED_ERRORS.includes(printParseErrorCode(error)));
    if (!syntaxError) return;
    const cause =
      syntaxError.offset >= source.trimEnd().length
        ? 'the file ends too early'
        : ERROR_MESSAGES[printParseErrorCode(syntaxError.error)];
    const { offset, message } = findSyntaxHint(source, syntaxError.offset) ?? {
      offset: syntaxError.offset,
      message: cause ?? 'this is not JSON',
    };
    throw new UserError(this.at(offset, message));
  }

  at(offset: number, message: string): string {
    const lines = this.text.slice(0, offset).split(/\r\n?|\n/);
    return `${this.file}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}: ${message}`;
  }

  /** Backslashes are literal under the keys in `pathKeys`, so `"src\tools"` contains no tab. */
  valueOf(node: Node, pathKeys: readonly string[] = [], isPath = false): unknown {
    if (node.type === 'array') return node.children?.map((child) => this.valueOf(child, pathKeys, isPath));
    if (node.type === 'object') {
      return Object.fromEntries(
        propertiesOf(node).map(({ key, value }) => [key, this.valueOf(value, pathKeys, pathKeys.includes(key))]),
      );
    }
    if (node.type !== 'string') return node.value;
    const literal = this.text.slice(node.offset, node.offset + node.length);
    const escaped = isPath ? undefined : parseJson(z.string(), literal.replaceAll('\t', '\\t'));
    return escaped ?? withLiteralBackslashes(literal);
  }

  /** Returns the text with the given fields set. New keys are added last, and formatted like the previous key. */
  with(changes: readonly { object: Node; fields: Record<string, string | null> }[]): string {
    return applyEdits(
      this.text,
      changes.flatMap(({ object, fields }) => this.#edits(object, fields)),
    );
  }

  /** Returns the text with `entry` appended to the list under `key`. A missing or non-list value becomes a list. */
  withEntry(key: string, entry: object): string {
    const { root, text } = this;
    const newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
    const format = (value: unknown) => JSON.stringify(value, null, 2);
    if (!root) {
      return `${text}${/[^\s\uFEFF]/.test(text) ? newline : ''}${`${format({ [key]: [entry] })}\n`.replaceAll('\n', newline)}`;
    }
    const list = propertiesOf(root).findLast((property) => property.key === key)?.value;
    if (!list) return applyEdits(text, this.#append(root, [`${JSON.stringify(key)}: ${format([entry])}`]));
    if (list.type === 'array' && list.children?.length) return applyEdits(text, this.#append(list, [format(entry)]));

    const indent = newline + (/(?<=^|[\r\n])[ \t]*(?=[^\r\n]*$)/.exec(text.slice(0, list.offset))?.[0] ?? '');
    const written = text.slice(list.offset, list.offset + list.length);
    // An empty list may contain comments, and a single entry counts as a list of one entry.
    const kept = list.type === 'array' ? written.slice(1, -1).trimEnd() : list.type === 'null' ? '' : `${written},`;
    const content = `[${kept}${format([entry]).slice(1).replaceAll('\n', indent)}`;
    return applyEdits(text, [{ offset: list.offset, length: list.length, content }]);
  }

  /** Counting brackets would not be enough, because the parser skips some of them after a syntax error. */
  #refuseDeepNesting(source: string): void {
    let depth = 0;
    const enter = (offset: number) => {
      if (++depth > MAX_NESTING) throw new UserError(this.at(offset, `this ${TOO_DEEP}`));
    };
    const leave = () => {
      depth--;
    };
    visit(source, { onArrayBegin: enter, onObjectBegin: enter, onArrayEnd: leave, onObjectEnd: leave }, PARSE_OPTIONS);
  }

  #edits(object: Node, fields: Record<string, string | null>): Edit[] {
    const properties = propertiesOf(object);
    const edits: Edit[] = [];
    const added: string[] = [];
    for (const [name, value] of Object.entries(fields)) {
      const old = properties.findLast(({ key }) => key === name)?.value;
      if (old) edits.push({ offset: old.offset, length: old.length, content: JSON.stringify(value) });
      else added.push(`${JSON.stringify(name)}: ${JSON.stringify(value)}`);
    }
    return added.length > 0 ? [...edits, ...this.#append(object, added)] : edits;
  }

  #append(object: Node, lines: string[]): Edit[] {
    const insert = (offset: number, content: string) => ({ offset, length: 0, content });
    const last = object.children?.at(-1);
    const onOneLine = lines.join(', ').replace(/\n */g, ' ');
    if (!last) return [insert(object.offset + 1, ` ${onOneLine} `)];

    const end = last.offset + last.length;
    const indent = /(\r\n?|\n)[ \t]*$/.exec(this.text.slice(object.offset, last.offset))?.[0];
    if (indent === undefined) return [insert(end, `, ${onOneLine}`)];
    // A comment at the end of the last line is about that line, and stays there.
    const [rest = '', comma] =
      /^[ \t]*(,)?[ \t]*(?:\/\/.*|\/\*.*?\*\/[ \t]*)?(?=[\r\n])/.exec(
        this.text.slice(end, object.offset + object.length),
      ) ?? [];
    const block = lines.map((line) => `\n${line}`.replaceAll('\n', indent)).join(',');
    if (comma) return [insert(end + rest.length, `${block},`)];
    return rest === '' ? [insert(end, `,${block}`)] : [insert(end, ','), insert(end + rest.length, block)];
  }
}

export function propertiesOf(object: Node): { key: string; value: Node }[] {
  return (object.children ?? []).flatMap(({ children: [key, value] = [] }) =>
    key && value ? { key: String(key.value), value } : [],
  );
}
