import { readHumans, type HumansFile } from '../inbox/read.js';
import type { StateFolder } from '../state/state-folder.js';
import { readTemplate } from './minutes-template.js';
import { readDefinitions, type Definitions } from './settings-files.js';

export interface EditableFiles {
  /** If there are problems, these are the last valid definitions. */
  definitions: Definitions | null;
  humans: HumansFile;
  /** Each problem starts with its file and line. */
  problems: string[];
}

/** Reads all the files in .doc/ that people edit, and collects their problems. */
export async function readEditableFiles(state: StateFolder): Promise<EditableFiles> {
  const [{ definitions, problems }, humans] = await Promise.all([
    readDefinitions(state),
    readHumans(state.repositoryRoot),
  ]);
  await readTemplate(state, (problem) => problems.push(problem));
  return { definitions, humans, problems: [...problems, ...humans.problems] };
}
