import { readHumans, type HumansFile } from '../inbox/read.js';
import type { StateFolder } from '../state/state-folder.js';
import { readTemplate } from './minutes-template.js';
import { readDefinitions, type Definitions } from './settings-files.js';

export interface EditableFiles {
  /** The last good ones, if there are problems. */
  definitions: Definitions | null;
  humans: HumansFile;
  /** Each starts with its file and line. */
  problems: string[];
}

/** All of .doc/ that people edit, and what is wrong with it. */
export async function readEditableFiles(state: StateFolder): Promise<EditableFiles> {
  const [{ definitions, problems }, humans] = await Promise.all([
    readDefinitions(state),
    readHumans(state.repositoryRoot),
  ]);
  await readTemplate(state, (problem) => problems.push(problem));
  return { definitions, humans, problems: [...problems, ...humans.problems] };
}
