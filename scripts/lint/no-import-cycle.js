// The usual plugins skip imports of types. Those tangle the code for a reader just as much, so this rule counts them.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** @typedef {{ file: string, offset: number }} Import */

/** @type {Map<string, { text: string, imports: Import[] }>} */
const parsed = new Map();

/** @type {import('eslint').Rule.RuleModule} */
export const noImportCycle = {
  meta: { type: 'problem', messages: { cycle: 'This import makes a cycle: {{ files }}.' } },
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      const visited = new Set();
      for (const { file, offset } of importsOf(filename, sourceCode.text)) {
        const path = findPath(file, filename, visited);
        if (!path) continue;
        const files = [filename, ...path].map((each) => relative(cwd, each)).join(' → ');
        report({ loc: sourceCode.getLocFromIndex(offset), messageId: 'cycle', data: { files } });
      }
    },
  }),
};

/**
 * @param {string} from
 * @param {string} to
 * @param {Set<string>} visited
 * @returns {string[] | null} The files on a chain of imports, with both of its ends.
 */
function findPath(from, to, visited) {
  if (from === to) return [to];
  if (visited.has(from)) return null;
  visited.add(from);
  for (const { file } of importsOf(from, readFileSync(from, 'utf8'))) {
    const rest = findPath(file, to, visited);
    if (rest) return [from, ...rest];
  }
  return null;
}

/**
 * @param {string} file
 * @param {string} text
 * @returns {Import[]} The project's own TypeScript files that `file` imports, also dynamically.
 */
function importsOf(file, text) {
  const known = parsed.get(file);
  if (known?.text === text) return known.imports;
  const imports = ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    if (!fileName.startsWith('.')) return [];
    const stem = resolve(dirname(file), fileName).replace(/\.js$/, '');
    const source = [`${stem}.ts`, `${stem}.tsx`].find((path) => existsSync(path));
    return source ? [{ file: source, offset: pos }] : [];
  });
  parsed.set(file, { text, imports });
  return imports;
}
