import { stringify } from 'yaml';
import { schemaComment } from '../config/editor-schemas.js';
import { withoutDefaults, type PlanTask } from '../core/plan/schema.js';
import { writeRecord } from '../files/doc-folder.js';

/** Writes a plan that waits for approval, so that a person can edit it first. Returns its path in the repository. */
export async function writePlan(root: string, run: string, tasks: readonly PlanTask[]): Promise<string> {
  const path = `.doc/plans/${run}.yaml`;
  const header = `${schemaComment('plan', path)}\n# You can edit this plan. \`swarm approve ${run}\` carries it out with your edits.\n`;
  await writeRecord(
    root,
    path,
    header + stringify({ version: 1, tasks: tasks.map(withoutDefaults) }, { lineWidth: 0 }),
  );
  return path;
}
