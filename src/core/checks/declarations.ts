// Finds the tests on one side of a hunk. A hunk is only a part of a file, so indentation stands in for parsing.
import type { CodeLine } from './code-lines.js';
import type { PatchLine } from './patch.js';
import type { TestSyntax } from './test-syntax.js';

export interface Declaration {
  kind: 'test' | 'suite' | 'helper';
  file: string;
  name: string;
  line: CodeLine;
  parent: Declaration | undefined;
  /** The part of the body that the hunk shows. */
  body: PatchLine[];
  /** How many marks switch it off. */
  skips: number;
}

export interface Declarations {
  found: Declaration[];
  /** How many marks switch off tests whose names the hunk does not show. */
  unnamedSkips: number;
}

/** The end of a list or of a call that has several lines. */
const CONTINUATION = /^[)\]]|^\{$|^\}[),]/;

export function findDeclarations(file: string, lines: readonly CodeLine[], syntax: TestSyntax): Declarations {
  const found: Declaration[] = [];
  let unnamedSkips = 0;
  let open: Declaration[] = [];
  let annotations: CodeLine[] = [];
  for (const [index, plain] of lines.entries()) {
    const line = withArguments(plain, lines.slice(index + 1, index + 3));
    const declared = declaredBy(line, annotations, syntax);
    if (declared || !(line.commented || CONTINUATION.test(line.text))) {
      open = open.filter((outer) => outer.line.indent < line.indent && (line.commented || !outer.line.commented));
    }
    for (const outer of open) outer.body.push(line.source);
    const parent = open.at(-1);
    if (declared) {
      const skips = [...annotations, line].filter((mark) => switchesOff(mark, line, syntax)).length;
      const declaration = { ...declared, file, line, parent, body: [], skips };
      found.push(declaration);
      open.push(declaration);
      annotations = [];
    } else if (syntax.annotation?.test(line.text)) {
      annotations.push(line);
    } else if (!line.commented) {
      if (line.indent <= (annotations[0]?.indent ?? 0) && !CONTINUATION.test(line.text)) annotations = [];
      if (parent && syntax.skipCall?.test(line.text)) parent.skips++;
    }
    if (line.indent === 0 && syntax.skipFile?.test(line.source.text)) unnamedSkips++;
  }
  unnamedSkips += annotations.filter((mark) => !mark.commented && syntax.skipMark?.test(mark.code)).length;
  return { found: found.filter(({ kind }) => kind !== 'helper'), unnamedSkips };
}

/** A formatter can move the title and the options of a test to the next lines. */
function withArguments(line: CodeLine, next: CodeLine[]): CodeLine {
  const wraps = line.text.endsWith('(') ? /^['"`]/.test(next[0]?.text ?? '') : /"",\s*\{$/.test(line.code);
  if (!wraps) return line;
  const parts = [line, ...next];
  return { ...line, text: parts.map(({ text }) => text).join(' '), code: parts.map(({ code }) => code).join(' ') };
}

function declaredBy(
  { text }: CodeLine,
  annotations: readonly CodeLine[],
  syntax: TestSyntax,
): Pick<Declaration, 'kind' | 'name'> | undefined {
  for (const kind of ['test', 'suite', 'helper'] as const) {
    const name = syntax[kind]?.exec(text)?.groups?.name?.replace(/\\(['"`])/g, '$1');
    if (name === undefined) continue;
    if (annotations.some((mark) => syntax.helperAnnotation?.test(mark.text))) return { kind: 'helper', name };
    const isTest = kind === 'helper' && annotations.some((mark) => syntax.testAnnotation?.test(mark.text));
    return { kind: isTest ? 'test' : kind, name };
  }
  return undefined;
}

function switchesOff(mark: CodeLine, declaration: CodeLine, syntax: TestSyntax): boolean {
  if (!mark.commented) return syntax.skipMark?.test(mark.code) ?? false;
  return mark === declaration || (syntax.testAnnotation?.test(mark.text) ?? false);
}
