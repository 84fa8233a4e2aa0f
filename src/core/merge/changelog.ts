const NAME = /(?:^|\/)(change[-_]?log|changes|history|news|releases|release[-_ ]?notes)([._-][\w-]+)?(\.[a-z]+)?$/i;
const PROSE = /\.(md|markdown|rst|txt|adoc)$/i;

/** `history.js` is code, and `bin/news` may be a script. */
export function isChangelog(path: string): boolean {
  const [name, word = ''] = NAME.exec(path) ?? [];
  if (name === undefined) return false;
  return name.includes('.') ? isProse(name) : word === word.toUpperCase() || /log$/i.test(word);
}

export function isProse(path: string): boolean {
  return PROSE.test(path) && !/(requirements|constraints|CMakeLists)[^/]*$/.test(path);
}
