// Hints for typing and pasting mistakes, for which a parser's own error message does not help.

export interface SyntaxHint {
  offset: number;
  message: string;
}

const PASTE_MISTAKES = [
  { pattern: /^```/m, message: 'this is the fence of a Markdown code block; delete it' },
  { pattern: /(?<=^[ -]*("?\w+"?:)?)[\u00a0\u3000]/m, message: 'this looks like a space and is not; type a plain one' },
];

const FULL_WIDTH: Record<string, [name: string, plain: string]> = {
  '，': ['full-width comma', ','],
  '、': ['full-width comma', ','],
  '：': ['full-width colon', ':'],
  '“': ['curly quote', '"'],
  '”': ['curly quote', '"'],
  '【': ['full-width bracket', '['],
  '】': ['full-width bracket', ']'],
  '［': ['full-width bracket', '['],
  '］': ['full-width bracket', ']'],
  '｛': ['full-width brace', '{'],
  '｝': ['full-width brace', '}'],
};
const FULL_WIDTH_CHARACTERS = Object.keys(FULL_WIDTH).join('');
/**
 * Full-width punctuation is normal in Chinese prose. Directly after a key, a number or a closing quote, it was meant as
 * syntax.
 */
const FULL_WIDTH_AS_SYNTAX = new RegExp(
  String.raw`"[^"\n]*"|(?:#|//).*|(?<=^|[!-~])\s*(?<mark>[${FULL_WIDTH_CHARACTERS}])`,
  'g',
);

/** The likely cause of a syntax error at `offset`. */
export function findSyntaxHint(source: string, offset: number): SyntaxHint | undefined {
  const pasted = PASTE_MISTAKES.find(({ pattern }) => pattern.test(source));
  if (pasted) return { offset: source.search(pasted.pattern), message: pasted.message };
  const lineBefore = source.lastIndexOf('\n', offset - 1) - 1;
  return (
    fullWidthAt(source, offset) ?? fullWidthOnLine(source, offset) ?? fullWidthOnLine(source, Math.max(0, lineBefore))
  );
}

export function fullWidthOnLine(source: string, offset: number): SyntaxHint | undefined {
  const start = offset === 0 ? 0 : source.lastIndexOf('\n', offset - 1) + 1;
  const [line = ''] = source.slice(start).split('\n', 1);
  const found = [...line.matchAll(FULL_WIDTH_AS_SYNTAX)].find(({ groups }) => groups?.mark);
  return found && fullWidthAt(line, found.index + found[0].length - 1, start);
}

/** `base` is the offset of `text` in its file. */
export function fullWidthAt(text: string, index: number, base = 0): SyntaxHint | undefined {
  const character = text.charAt(index);
  const [name, plain] = FULL_WIDTH[character] ?? [];
  return name === undefined
    ? undefined
    : { offset: base + index, message: `${character} is a ${name}; type ${plain ?? ''} instead` };
}

/** Parses a double-quoted string whose backslashes are meant literally, as in a Windows path. */
export function withLiteralBackslashes(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(
      /\\(["\\/])|\\u([\da-f]{4})/gi,
      (_, plain: string | undefined, code: string) => plain ?? String.fromCharCode(Number.parseInt(code, 16)),
    );
}
