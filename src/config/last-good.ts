import { basename, join } from 'node:path';
import { UserError } from '../core/errors.js';
import { readTextFile, writeAtomically } from '../files/text-file.js';
import type { StateFolder } from '../state/state-folder.js';

/**
 * Parses a file that people edit; a missing file counts as empty. If the file has a problem, the problem is reported
 * and the last valid version is parsed instead. Returns null if there is no valid version.
 */
export async function readOrLastGood<T>(
  state: StateFolder,
  file: string,
  parse: (text: string) => T,
  onProblem: (problem: string) => void,
): Promise<T | null> {
  const copy = ['last-good', basename(file)];
  const lastGood = state.read(...copy);
  try {
    const text = (await readTextFile(join(state.repositoryRoot, file), file)) ?? '';
    const value = parse(text);
    // A file is empty or missing for a moment while an editor saves it.
    if (text !== lastGood && text.trim() !== '') await writeAtomically(state.file(...copy), text, 0o600);
    return value;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    onProblem(error.message);
  }
  try {
    return lastGood === null ? null : parse(lastGood);
  } catch (error) {
    // The saved version no longer agrees with another file, which has changed since it was saved.
    if (error instanceof UserError) return null;
    throw error;
  }
}
