import { stringify } from 'yaml';
import { schemaComment } from '../config/editor-schemas.js';
import { withoutDefaults, type PlanTask } from '../core/plan/schema.js';
import { writeRecord } from '../files/doc-folder.js';

/** Lays out a plan that waits for approval, so that a person can edit it first. Returns its path in the repository. */
export async function writePlan(root: string, run: string, tasks: readonly PlanTask[]): Promise<string> {
  const path = `.doc/plans/${run}.yaml`;
  const header = `${schemaComment('plan', path)}\n# Edit this as you like. \`swarm approve ${run}\` carries it out as it then stands.\n`;
  await writeRecord(
    root,
    path,
    header + stringify({ version: 1, tasks: tasks.map(withoutDefaults) }, { lineWidth: 0 }),
  );
  return path;
}
