import { unique } from '../text.js';
import { fromDirectory } from './checkout-paths.js';
import { normalizePath, pathProblem, WHOLE_REPOSITORY } from './normalize.js';

const URL_OR_ADDRESS = /\b[a-z][a-z0-9+.-]{1,20}:\/\/[!-~]+|\b[\w.+-]{1,64}@[\w-]+\.[\w.-]+/gi;
/** Chinese puts no spaces around a path, so a path is a sequence of ASCII characters, which may end in `/名字.ext`. */
const PATH_LIKE = /(?:[\w.@*-]{1,80}\/){1,20}\p{Script=Han}[\p{Script=Han}\w-]{0,80}\.[a-z0-9]+|[\w.@*~/\\[\]-]+/giu;
const SOURCE_FILE =
  /.\.(?:[cm]?[jt]sx?|py|go|rs|java|kt|swift|rb|php|cs|cpp|cc|[ch]|sh|sql|html|s?css|vue|md|txt|json|ya?ml|toml|xml)$/i;
const PRODUCT_NAME = /^(?:node|next|nuxt|vue|react|express|nest|three|d3|chart)\.js$/i;
const MAX_PATHS = 200;

/** The repository's files, indexed for looking up what a text mentions. */
export class FileIndex {
  readonly #paths = new Set<string>();
  readonly #byName = new Map<string, string[]>();
  /** Paths with spaces or non-ASCII letters. A pattern cannot find where they start and end in a sentence. */
  readonly unusualFiles: string[];

  constructor(files: readonly string[]) {
    this.unusualFiles = files.filter((file) => /[^!-~]/.test(file)).map((file) => file.normalize('NFC'));
    for (const file of files) {
      const segments = file.split('/');
      const name = segments.at(-1) ?? file;
      const sameName = this.#byName.get(name) ?? [];
      sameName.push(file);
      this.#byName.set(name, sameName);
      for (let depth = 1; depth <= segments.length; depth++) this.#paths.add(segments.slice(0, depth).join('/'));
    }
  }

  hasFileOrFolder(path: string): boolean {
    return this.#paths.has(path);
  }

  named(name: string): string[] {
    return this.#byName.get(name) ?? [];
  }
}

/**
 * The paths that a task's text names, in any language; the whole repository if it names none. `directory` is the folder
 * in which the text was written.
 */
export function pathsFromText(text: string, index: FileIndex, directory = ''): string[] {
  let remaining = text.normalize('NFC').replace(URL_OR_ADDRESS, ' ');
  const unusual = index.unusualFiles.filter((file) => remaining.includes(file));
  for (const file of unusual) remaining = remaining.replaceAll(file, ' ');
  const paths = unique([
    ...unusual,
    ...(remaining.match(PATH_LIKE) ?? []).flatMap((word) => resolve(word, index, directory)),
  ]);
  return paths.length > 0 && paths.length <= MAX_PATHS ? paths : [WHOLE_REPOSITORY];
}

function resolve(word: string, index: FileIndex, directory: string): string[] {
  const written = withoutPunctuation(word).replaceAll('\\', '/');
  const fromRoot = fromDirectory(written, directory, (path) => index.hasFileOrFolder(path));
  if (!/[\p{L}\p{N}]/u.test(written) || pathProblem(fromRoot)) return [];
  const path = normalizePath(fromRoot);
  if (written.includes('/')) {
    const [top = ''] = normalizePath(written).split('/');
    const startsInRepository = [top, `${directory}/${top}`, path].some((each) => index.hasFileOrFolder(each));
    return /\*|\/$|\.[a-z]\w*$/i.test(written) || startsInRepository ? [path] : [];
  }
  if (/^\*\.\w+$/.test(written)) return [`**/${written}`];
  // A plain word such as "test" may be a file's name by chance; `Makefile` and `main.py` are not.
  const existing = /[.A-Z]/.test(written) ? index.named(written) : [];
  if (existing.length > 0) return existing.includes(path) ? [path] : existing;
  return SOURCE_FILE.test(written) && !PRODUCT_NAME.test(written) ? [path] : [];
}

/** Removes trailing full stops, and Markdown's emphasis and link brackets. */
function withoutPunctuation(word: string): string {
  return word
    .replace(/\.+$/, '')
    .replace(/^(\*{1,2})([^*/].*[^*/])\1$/, '$2')
    .replace(/^\[([^[\]]*)\]$/, '$1');
}
