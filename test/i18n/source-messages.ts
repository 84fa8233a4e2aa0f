// Finds the English that Swarm's sources can show to a person.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { mapShownTexts } from '../../src/i18n/manifest.js';
import { CHECKOUT } from '../support/repository.js';
import { NOT_FOR_PEOPLE } from './not-for-people.js';
import { UNSHOWN_TEXTS } from './unshown-texts.js';

export interface SourceMessage {
  /** The text, with `{}` for each value in it. */
  shape: string;
  /** The source code of those values. */
  values: string[];
  file: string;
  line: number;
  /** False for a single word, and for text that is meant for an agent or a program. */
  needsEntry: boolean;
}
type Wording = Pick<SourceMessage, 'shape' | 'values'>;

const PROSE = /[A-Za-z]{2}[,.:;]? ([A-Za-z]|[("`]?\{\})|\{\}[,.:;"`)]* \(?[A-Za-z]{2}/;
const MAX_WORDINGS = 8;

export function sourceMessages(): SourceMessage[] {
  return [...messagesInCode(), ...messagesInManifest('src/vscode/manifest.json')];
}

function messagesInManifest(file: string): SourceMessage[] {
  const messages: SourceMessage[] = [];
  mapShownTexts(JSON.parse(readFileSync(join(CHECKOUT, file), 'utf8')), (shape) => {
    messages.push({ shape, values: [], file, line: 1, needsEntry: true });
    return shape;
  });
  return messages;
}

function messagesInCode(): SourceMessage[] {
  return ['src', 'workflows', 'activities', 'workers']
    .flatMap((top) => readdirSync(join(CHECKOUT, top), { recursive: true }).map((path) => `${top}/${path}`))
    .filter((file) => file.endsWith('.ts') && !/^src\/(web|i18n)\//.test(file))
    .sort()
    .flatMap((file) => messagesIn(file, readFileSync(join(CHECKOUT, file), 'utf8')));
}

export function messagesIn(file: string, code: string): SourceMessage[] {
  const source = ts.createSourceFile(file, code, ts.ScriptTarget.Latest, true);
  const messages: SourceMessage[] = [];
  const add = (node: ts.Node, wordings: Wording[]) => {
    const line = source.getLineAndCharacterOfPosition(node.getStart()).line + 1;
    const isShown =
      !NOT_FOR_PEOPLE.files.some((start) => file.startsWith(start)) &&
      (calleeOf(node.parent) === 't' || !isHidden(node));
    for (const wording of wordings) {
      const isWorded = PROSE.test(wording.shape) || (calleeOf(node.parent) === 't' && /[a-z]/i.test(wording.shape));
      const isExempt = NOT_FOR_PEOPLE.commands.test(wording.shape) || UNSHOWN_TEXTS.includes(wording.shape);
      messages.push({ ...wording, file, line, needsEntry: isShown && isWorded && !isExempt });
    }
  };
  const visit = (node: ts.Node): void => {
    if (isText(node)) {
      const values: ts.Node[] = [];
      add(node, wordingsOf(node, values));
      values.forEach(visit);
      return;
    }
    const noun = ts.isCallExpression(node) && calleeOf(node) === 'count' && node.arguments[1];
    if (noun && ts.isStringLiteral(noun)) {
      add(
        node,
        ['', 's'].map((ending) => ({ shape: `{} ${noun.text}${ending}`, values: ['amount'] })),
      );
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return messages;
}

function isText(node: ts.Node): boolean {
  if (ts.isParenthesizedExpression(node)) return isText(node.expression);
  return (
    ts.isStringLiteralLike(node) ||
    ts.isTemplateExpression(node) ||
    (isOperation(node, ts.SyntaxKind.PlusToken) && isText(node.left))
  );
}

function isOperation(node: ts.Node, operator: ts.SyntaxKind): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === operator;
}

/** A choice inside a text gives one wording for each branch, so that whole sentences are translated. */
function wordingsOf(node: ts.Node, values: ts.Node[]): Wording[] {
  const literal = (shape: string) => [{ shape, values: [] }];
  const value = (expression: ts.Node) => {
    values.push(expression);
    return [{ shape: '{}', values: [expression.getText()] }];
  };
  if (ts.isStringLiteralLike(node)) return literal(node.text);
  if (ts.isParenthesizedExpression(node)) return wordingsOf(node.expression, values);
  if (ts.isConditionalExpression(node) && (isText(node.whenTrue) || isText(node.whenFalse))) {
    values.push(node.condition);
    return [...wordingsOf(node.whenTrue, values), ...wordingsOf(node.whenFalse, values)];
  }
  if (isOperation(node, ts.SyntaxKind.AmpersandAmpersandToken) && isText(node.right)) {
    return [...literal(''), ...wordingsOf(node.right, values)];
  }
  if (isOperation(node, ts.SyntaxKind.PlusToken) && isText(node)) {
    return joined(wordingsOf(node.left, values), wordingsOf(node.right, values));
  }
  if (!ts.isTemplateExpression(node)) return value(node);
  return node.templateSpans.reduce<Wording[]>((start, { expression, literal: { text } }) => {
    const inner: ts.Node[] = [];
    const choices = wordingsOf(expression, inner);
    const fits = start.length * choices.length <= MAX_WORDINGS;
    if (fits) values.push(...inner);
    return joined(joined(start, fits ? choices : value(expression)), literal(text));
  }, literal(node.head.text));
}

function joined(starts: Wording[], ends: Wording[]): Wording[] {
  return starts.flatMap((start) =>
    ends.map((end) => ({ shape: start.shape + end.shape, values: [...start.values, ...end.values] })),
  );
}

function isHidden(node: ts.Node): boolean {
  return ts.findAncestor(node, (outer) => NOT_FOR_PEOPLE.calls.test(calleeOf(outer) ?? '')) !== undefined;
}

/** `log.warn` for `this.log.warn(…)`, and `.describe` for `z.string().describe(…)`. */
function calleeOf(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return undefined;
  return /(\w*\.)?\w+$/.exec(node.expression.getText().slice(-60))?.[0];
}
