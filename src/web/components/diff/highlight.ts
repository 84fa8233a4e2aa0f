// Colours the syntax of a file's hunks, and marks the words that changed.
import { markEdits, tokenize, type HunkData, type HunkTokens } from 'react-diff-view';
import { refractor } from 'refractor';
import docker from 'refractor/docker';
import jsx from 'refractor/jsx';
import toml from 'refractor/toml';
import tsx from 'refractor/tsx';
import { rowsOf } from './hunks.js';

for (const syntax of [docker, jsx, toml, tsx]) refractor.register(syntax);
refractor.alias({
  bash: ['zsh'],
  c: ['h'],
  cpp: ['cc', 'cxx', 'hpp'],
  javascript: ['cjs', 'mjs'],
  json: ['jsonc'],
  markup: ['htm', 'svelte', 'vue'],
  perl: ['pl'],
  rust: ['rs'],
  typescript: ['cts', 'mts'],
});

/** Beyond these limits, colouring could block the page for seconds. */
const MAX_LINE_LENGTH = 1000;
const MAX_ROWS = 3000;

/** The diff component expects a list of nodes, and refractor returns their root. */
const highlighter = { highlight: (text: string, language: string) => refractor.highlight(text, language).children };

/** Returns null for text that is too large. */
export function highlight(path: string, hunks: HunkData[]): HunkTokens | null {
  const rows = rowsOf(hunks);
  if (rows.length > MAX_ROWS || rows.some(({ content }) => content.length > MAX_LINE_LENGTH)) return null;
  const language = path.toLowerCase().split(/[./]/).at(-1) ?? '';
  const enhancers = [markEdits(hunks, { type: 'line' })];
  // Refractor also keeps helper functions among its languages, which `listLanguages` leaves out.
  if (!refractor.listLanguages().includes(language)) return tokenize(hunks, { enhancers });
  return tokenize(hunks, {
    enhancers,
    highlight: true,
    language,
    refractor: highlighter as unknown as typeof refractor,
  });
}
