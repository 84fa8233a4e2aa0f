import { basename, join } from 'node:path';
import { UserError } from '../core/errors.js';
import { readTextFile, writeAtomically } from '../files/text-file.js';
import type { StateFolder } from '../state/state-folder.js';

/**
 * Parses a file that people edit; a missing one counts as empty. If it has a problem, that is reported, and its last good
 * version is parsed instead. Null if there is none.
 */
export async function readOrLastGood<T>(
  state: StateFolder,
  file: string,
  parse: (text: string) => T,
  onProblem: (problem: string) => void,
): Promise<T | null> {
  const copy = ['last-good', basename(file)];
  const kept = state.read(...copy);
  try {
    const text = (await readTextFile(join(state.repositoryRoot, file), file)) ?? '';
    const value = parse(text);
    // A file is empty or missing for a moment while an editor saves it.
    if (text !== kept && text.trim() !== '') await writeAtomically(state.file(...copy), text, 0o600);
    return value;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    onProblem(error.message);
  }
  try {
    return kept === null ? null : parse(kept);
  } catch (error) {
    // It no longer fits another file, which has changed since.
    if (error instanceof UserError) return null;
    throw error;
  }
}
