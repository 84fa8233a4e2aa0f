// Which files a task names. A named file lands even where a rule would otherwise hold it back.
import { isGenerated } from './generated.js';
import { contains } from './overlap.js';

/** A text such as "read the key from .env" does not ask for that file to be committed. */
const PRIVATE_FILE = /(^|\/)\.env(\.local)?$|\.(pem|key)$/;

export class NamedPaths {
  constructor(private readonly task: { declared: readonly string[]; text: string; directory: string }) {}

  /**
   * The declared patterns that point at `path` or into it, each with the part before its first wildcard. `web/**` does
   * not name `web/node_modules`, but `web/lib/**` names `web/lib`.
   */
  declaredWithin(path: string): { pattern: string; start: string }[] {
    return this.task.declared
      .map((pattern) => ({ pattern, start: pattern.replace(/(^|\/)[^/]*[*?{].*/s, '') }))
      .filter(({ start }) => start === path || start.startsWith(`${path}/`));
  }

  /** `folder` is the ignored folder, or the dependency folder, that contains the file. */
  declares(file: string, folder = file): boolean {
    return this.declaredWithin(folder).some(({ pattern }) => pattern === file || contains(pattern, file));
  }

  /** A generated file is usually mentioned because it appears in a stack trace, so that does not count. */
  mentions(file: string): boolean {
    if (isGenerated(file) || PRIVATE_FILE.test(file)) return false;
    const { text, directory } = this.task;
    const spellings = [file, ...(file.startsWith(`${directory}/`) ? [file.slice(directory.length + 1)] : [])];
    return spellings.some((path) => /[./]/.test(path) && occursAsPath(path, text));
  }

  names(file: string): boolean {
    return this.declares(file) || this.mentions(file);
  }
}

function occursAsPath(path: string, text: string): boolean {
  for (let at = text.indexOf(path); at >= 0; at = text.indexOf(path, at + 1)) {
    const before = text.slice(Math.max(0, at - 3), at).replace(/\.\/$/, '');
    if (!/[\w./-]$/.test(before) && !/^\.?[\w/-]/.test(text.slice(at + path.length, at + path.length + 2))) return true;
  }
  return false;
}
