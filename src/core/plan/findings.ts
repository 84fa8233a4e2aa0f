import type { PlanTask } from './schema.js';

/** The findings of a review as tasks that can join a run: repeats of finished tasks go, and clashing ids change. */
export function findingsAsTasks(findings: readonly PlanTask[], done: readonly PlanTask[]): PlanTask[] {
  const isDone = (finding: PlanTask) => done.some((task) => task.id === finding.id && task.prompt === finding.prompt);
  const fresh = findings.filter((finding) => !isDone(finding));
  const taken = new Set(done.map((task) => task.id.toLowerCase()));
  const renamed = new Map<string, string>();
  for (const { id } of fresh) {
    let free = id;
    for (let number = 2; taken.has(free.toLowerCase()); number++) free = `${id}-${number}`;
    taken.add(free.toLowerCase());
    renamed.set(id, free);
  }
  const rename = (id: string) => renamed.get(id) ?? id;
  return fresh.map((finding) => ({ ...finding, id: rename(finding.id), after: finding.after.map(rename) }));
}
