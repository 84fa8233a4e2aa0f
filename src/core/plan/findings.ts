import type { PlanTask } from './schema.js';

/**
 * Turns a review's findings into tasks for a run. Repeats of finished tasks are dropped, and clashing ids get a suffix.
 */
export function findingsAsTasks(findings: readonly PlanTask[], done: readonly PlanTask[]): PlanTask[] {
  const isDone = (finding: PlanTask) => done.some((task) => task.id === finding.id && task.prompt === finding.prompt);
  const fresh = findings.filter((finding) => !isDone(finding));
  const usedIds = new Set(done.map((task) => task.id.toLowerCase()));
  const renamed = new Map<string, string>();
  for (const { id } of fresh) {
    let freeId = id;
    for (let number = 2; usedIds.has(freeId.toLowerCase()); number++) freeId = `${id}-${number}`;
    usedIds.add(freeId.toLowerCase());
    renamed.set(id, freeId);
  }
  const rename = (id: string) => renamed.get(id) ?? id;
  return fresh.map((finding) => ({ ...finding, id: rename(finding.id), after: finding.after.map(rename) }));
}
