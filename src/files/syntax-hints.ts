// Slips of typing and pasting, about which a parser's own complaint helps nobody.

export interface SyntaxHint {
  offset: number;
  message: string;
}

const PASTED = [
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
const MARKS = Object.keys(FULL_WIDTH).join('');
/** Chinese prose is full of these marks. Straight after a key, a number or a closing quote, one is meant as syntax. */
const IN_SYNTAX = new RegExp(String.raw`"[^"\n]*"|(?:#|//).*|(?<=^|[!-~])\s*(?<mark>[${MARKS}])`, 'g');

/** The likely cause of a syntax error at `offset`. */
export function findSyntaxHint(source: string, offset: number): SyntaxHint | undefined {
  const pasted = PASTED.find(({ pattern }) => pattern.test(source));
  if (pasted) return { offset: source.search(pasted.pattern), message: pasted.message };
  const lineBefore = source.lastIndexOf('\n', offset - 1) - 1;
  return (
    fullWidthAt(source, offset) ?? fullWidthOnLine(source, offset) ?? fullWidthOnLine(source, Math.max(0, lineBefore))
  );
}

export function fullWidthOnLine(source: string, offset: number): SyntaxHint | undefined {
  const start = offset === 0 ? 0 : source.lastIndexOf('\n', offset - 1) + 1;
  const [line = ''] = source.slice(start).split('\n', 1);
  const found = [...line.matchAll(IN_SYNTAX)].find(({ groups }) => groups?.mark);
  return found && fullWidthAt(line, found.index + found[0].length - 1, start);
}

/** `base` is where `text` stands in its file. */
export function fullWidthAt(text: string, index: number, base = 0): SyntaxHint | undefined {
  const mark = text.charAt(index);
  const [name, plain] = FULL_WIDTH[mark] ?? [];
  return name === undefined
    ? undefined
    : { offset: base + index, message: `${mark} is a ${name}; type ${plain ?? ''} instead` };
}

/** The value of a string in double quotes whose author, as on Windows, meant each backslash as one. */
export function withLiteralBackslashes(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(
      /\\(["\\/])|\\u([\da-f]{4})/gi,
      (_, plain: string | undefined, code: string) => plain ?? String.fromCharCode(Number.parseInt(code, 16)),
    );
}
