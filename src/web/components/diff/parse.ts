// Turns git's patch into the files and hunks that the diff component draws.
import { parsePatch, type StructuredPatch, type StructuredPatchHunk } from 'diff';
import type { ChangeData, DiffType, HunkData } from 'react-diff-view';

/** Ends the CRLF lines of a file with mixed endings, where two lines could otherwise look the same. */
export const CR_MARK = '^M';

export interface ChangedFile {
  path: string;
  /** The start of `path`, up to its last slash. */
  folder: string;
  /** Differs from `path` if the file was renamed or copied. */
  oldPath: string;
  kind: DiffType;
  isBinary: boolean;
  modeChange: { from: string; to: string } | null;
  endings: 'lf' | 'crlf' | 'mixed';
  /** The versions of the file whose last line has no line break. */
  unterminated: 'old' | 'new' | 'both' | null;
  additions: number;
  deletions: number;
  hunks: HunkData[];
}

/** Text before the first file, such as a commit message, is ignored. */
export function parseFiles(patch: string): ChangedFile[] {
  const [, ...sections] = `\n${patch}`.split(/\n(?=diff --git )/);
  return sections.flatMap((section) => parsePatch(section).map(fileOf));
}

function fileOf(patch: StructuredPatch): ChangedFile {
  const { oldFileName = '', newFileName = '', oldMode, newMode, isCreate, isDelete, isRename, isCopy } = patch;
  const [oldPath, newPath] = [oldFileName.replace(/^a\//, ''), newFileName.replace(/^b\//, '')];
  const lines = patch.hunks.flatMap((hunk) => hunk.lines);
  const endings = endingsOf(lines);
  const path = isDelete ? oldPath : newPath;
  return {
    path,
    folder: path.slice(0, path.lastIndexOf('/') + 1),
    oldPath: isCreate ? newPath : oldPath,
    kind: isCreate ? 'add' : isDelete ? 'delete' : isRename ? 'rename' : isCopy ? 'copy' : 'modify',
    isBinary: patch.isBinary ?? false,
    modeChange: oldMode && newMode && oldMode !== newMode ? { from: oldMode, to: newMode } : null,
    endings,
    unterminated: unterminatedIn(lines),
    additions: lines.filter((line) => line.startsWith('+')).length,
    deletions: lines.filter((line) => line.startsWith('-')).length,
    hunks: patch.hunks.map((hunk) => hunkOf(hunk, endings === 'mixed' ? CR_MARK : '')),
  };
}

function isNoNewlineMark(line = ''): boolean {
  return line.startsWith('\\');
}

function unterminatedIn(lines: readonly string[]): ChangedFile['unterminated'] {
  const [first, second] = lines.filter((_, index) => isNoNewlineMark(lines[index + 1]));
  if (first === undefined) return null;
  if (second !== undefined || first.startsWith(' ')) return 'both';
  return first.startsWith('-') ? 'old' : 'new';
}

function endingsOf(lines: readonly string[]): ChangedFile['endings'] {
  const ended = lines.filter((line, index) => !isNoNewlineMark(line) && !isNoNewlineMark(lines[index + 1]));
  const { length } = ended.filter((line) => line.endsWith('\r'));
  return length === 0 ? 'lf' : length === ended.length ? 'crlf' : 'mixed';
}

function hunkOf({ lines, ...range }: StructuredPatchHunk, carriageReturn: string): HunkData {
  let [oldLine, newLine] = [range.oldStart, range.newStart];
  const changes = lines
    .filter((line) => !isNoNewlineMark(line))
    .map((line): ChangeData => {
      const content = line.slice(1).replace(/\r$/, carriageReturn);
      if (line.startsWith('+')) return { type: 'insert', isInsert: true, lineNumber: newLine++, content };
      if (line.startsWith('-')) return { type: 'delete', isDelete: true, lineNumber: oldLine++, content };
      return { type: 'normal', isNormal: true, oldLineNumber: oldLine++, newLineNumber: newLine++, content };
    });
  // Git numbers an empty range by the line before it.
  const span = (start: number, length: number) => `${length === 0 ? start - 1 : start},${length}`;
  const content = `@@ -${span(range.oldStart, range.oldLines)} +${span(range.newStart, range.newLines)} @@`;
  return { ...range, content, changes };
}
