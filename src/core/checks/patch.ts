/** The two sides of a hunk share one object for each unchanged line. */
export interface PatchLine {
  text: string;
  changed: boolean;
}

export interface Hunk {
  /** The unindented line above the hunk that git quotes, which is often the start of a function. */
  heading: PatchLine;
  startsFile: boolean;
  before: PatchLine[];
  after: PatchLine[];
}

export interface FilePatch {
  oldPath: string;
  path: string;
  created: boolean;
  deleted: boolean;
  hunks: Hunk[];
}

/** Reads the output of `git diff-tree -p`. */
export function parsePatch(patch: string): FilePatch[] {
  const files: FilePatch[] = [];
  for (const line of patch.split(/\r?\n/)) {
    const file = files.at(-1);
    const hunk = file?.hunks.at(-1);
    if (line.startsWith('diff --git ')) files.push(startFile(line.slice('diff --git '.length)));
    else if (line.startsWith('@@ ')) file?.hunks.push(startHunk(line));
    else if (hunk) addLine(hunk, line);
    else if (file) readHeader(file, line);
  }
  return files;
}

/** A path can hold spaces, but the two paths are equally long. For a rename, later lines correct them. */
function startFile(paths: string): FilePatch {
  const path = unquote(paths.slice(0, Math.floor(paths.length / 2))).slice('a/'.length);
  return { oldPath: path, path, created: false, deleted: false, hunks: [] };
}

function readHeader(file: FilePatch, line: string): void {
  if (line.startsWith('new file ')) file.created = true;
  else if (line.startsWith('deleted file ')) file.deleted = true;
  else if (line.startsWith('rename from ')) file.oldPath = unquote(line.slice('rename from '.length));
  else if (line.startsWith('rename to ')) file.path = unquote(line.slice('rename to '.length));
}

function startHunk(line: string): Hunk {
  const [, start, text = ''] = /^@@ -(\d+)\S* \S+ @@ ?(.*)/.exec(line) ?? [];
  return { heading: { text, changed: false }, startsFile: Number(start) <= 1, before: [], after: [] };
}

function addLine(hunk: Hunk, text: string): void {
  const [sign] = text;
  const line = { text: text.slice(1), changed: sign !== ' ' };
  if (sign === ' ' || sign === '-') hunk.before.push(line);
  if (sign === ' ' || sign === '+') hunk.after.push(line);
}

/** Git quotes a path that holds a quote, a backslash or a control character. */
function unquote(path: string): string {
  if (!path.startsWith('"')) return path;
  return path.slice(1, -1).replace(/\\([0-7]{3}|.)/g, (_, escape: string) => {
    if (escape.length === 3) return String.fromCharCode(parseInt(escape, 8));
    return '\x07\b\t\n\v\f\r'['abtnvfr'.indexOf(escape)] ?? escape;
  });
}
