import { codeLines, stringsIn } from './code-lines.js';
import { findDeclarations, type Declaration } from './declarations.js';
import { parsePatch, type FilePatch, type PatchLine } from './patch.js';
import { findSuccessors } from './successors.js';
import { hasTestName, isTestFile } from './test-files.js';
import { syntaxOf } from './test-syntax.js';

export { isTestFile };

/** A test whose lines were added elsewhere to this share was merged into another test or a helper. */
const MOVED_SHARE = 0.8;

export interface WeakenedTest {
  file: string;
  /** Null for a whole deleted file, and for tests that are switched off without being named, as by `.only`. */
  test: string | null;
  how: 'deleted' | 'disabled';
}

interface Side {
  declarations: Declaration[];
  unnamedSkips: number;
  /** How many tests have a mark such as `.only`. */
  focused: number;
}

interface ChangedFile {
  patch: FilePatch;
  before: Side;
  after: Side;
}

interface Change {
  successors: Map<Declaration, Declaration>;
  addedLines: Set<string>;
  addedStrings: Set<string>;
}

/** The tests that a change deletes or switches off. `patch` is the output of `git diff-tree -p -M --unified=3`. */
export function weakenedTests(patch: string): WeakenedTest[] {
  const files = parsePatch(patch).map((file) => ({
    patch: file,
    before: readSide(file, 'before'),
    after: readSide(file, 'after'),
  }));
  const successors = findSuccessors(
    files.flatMap(({ before }) => before.declarations),
    files.flatMap(({ after }) => after.declarations),
  );
  const added = files
    .filter(({ patch }) => isTestFile(patch.path) || syntaxOf(patch.path))
    .flatMap(({ patch }) => patch.hunks.flatMap(({ after }) => after.filter(({ changed }) => changed)));
  const addedStrings = new Set(added.flatMap(({ text }) => stringsIn(text)));
  const change = { successors, addedLines: new Set(statements(added)), addedStrings };
  const found = files.flatMap((file) => [...deletedIn(file, change), ...disabledIn(file, change)]);
  return [...new Map(found.map((entry) => [JSON.stringify(entry), entry])).values()];
}

function readSide(file: FilePatch, which: 'before' | 'after'): Side {
  const side: Side = { declarations: [], unnamedSkips: 0, focused: 0 };
  const syntax = syntaxOf(which === 'before' ? file.oldPath : file.path);
  if (!syntax) return side;
  for (const hunk of file.hunks) {
    const lines = codeLines([hunk.heading, ...hunk[which]], syntax, hunk.startsFile);
    const { found, unnamedSkips } = findDeclarations(file.path, lines, syntax);
    for (const declaration of found) side.declarations.push(declaration);
    side.unnamedSkips += unnamedSkips;
    side.focused += lines.filter(({ code, commented }) => !commented && syntax.focus?.test(code)).length;
  }
  return side;
}

function deletedIn({ patch, before }: ChangedFile, change: Change): WeakenedTest[] {
  const wholeFile: WeakenedTest[] = [{ file: patch.path, test: null, how: 'deleted' }];
  if (isRenamedAway(patch)) return [];
  const tests = before.declarations.filter(({ kind, line }) => kind === 'test' && !line.commented);
  if (patch.deleted && tests.length === 0) {
    const lines = patch.hunks.flatMap((hunk) => hunk.before);
    // The file can hold tests in an unknown form. In Go, though, helpers too must have the name of a test file.
    const heldTests = hasTestName(patch.path) && !patch.path.endsWith('.go') && lines.length > 0;
    return heldTests && !wasMoved(lines, change) ? wholeFile : [];
  }
  const gone = new Set(tests.filter((test) => !survives(test, change)));
  if (patch.deleted && isTestFile(patch.path) && gone.size === tests.length) return wholeFile;
  return outermost(gone).map(({ name }) => ({ file: patch.path, test: name, how: 'deleted' }));
}

function disabledIn({ patch, before, after }: ChangedFile, { successors }: Change): WeakenedTest[] {
  if (isRenamedAway(patch)) return [{ file: patch.oldPath, test: null, how: 'disabled' }];
  const pairs = before.declarations.flatMap((old) => {
    const next = successors.get(old);
    return next && !old.line.commented ? [{ next, gain: skipsOn(next) - skipsOn(old) }] : [];
  });
  // A long test can be in several hunks, and a skip can move from one of them to another.
  const gains = new Map<string, number>();
  for (const { next, gain } of pairs) gains.set(next.name, (gains.get(next.name) ?? 0) + gain);
  const off = new Set(pairs.flatMap(({ next, gain }) => (gain > 0 && (gains.get(next.name) ?? 0) > 0 ? [next] : [])));
  const found = outermost(off).map(({ file, name }): WeakenedTest => ({ file, test: name, how: 'disabled' }));
  const hasUnnamed = after.focused > before.focused || (!patch.created && after.unnamedSkips > before.unnamedSkips);
  return hasUnnamed ? [...found, { file: patch.path, test: null, how: 'disabled' }] : found;
}

function skipsOn({ skips, parent }: Declaration): number {
  return skips + (parent ? skipsOn(parent) : 0);
}

function outermost(declarations: Set<Declaration>): Declaration[] {
  return [...declarations].filter(({ parent }) => !parent || !declarations.has(parent));
}

/** Whether a file of tests got a name under which no runner finds it, such as `cart.test.js.bak`. */
function isRenamedAway({ oldPath, path }: FilePatch): boolean {
  if (!hasTestName(oldPath) || path.endsWith('.rs')) return false;
  return /\.(?:py|go)$/.test(path) ? !hasTestName(path) : !isTestFile(path);
}

/** A title that is added as a plain string has become a row in a table of cases. */
function survives(test: Declaration, change: Change): boolean {
  const isRow = test.name.includes(' ') && change.addedStrings.has(test.name);
  return change.successors.has(test) || isRow || wasMoved(test.body, change);
}

function wasMoved(lines: readonly PatchLine[], { addedLines }: Change): boolean {
  const all = statements(lines);
  const moved = all.filter((statement) => addedLines.has(statement));
  return all.length > 0 && moved.length >= MOVED_SHARE * all.length;
}

/** The lines without what a formatter changes. Those of only brackets or `end` are left out: every test has them. */
function statements(lines: readonly PatchLine[]): string[] {
  return lines.map(({ text }) => text.replace(/[\s'";,]/g, '')).filter((text) => /\w/.test(text) && text !== 'end');
}
