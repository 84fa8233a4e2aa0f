import type { MeetingDefinition, MeetingKind } from '../meeting/definitions.js';

export type StageDefinition = { name: string; milestone: string | null } &
  /** An `optional` meeting is held only if the role call finds meetings worth their cost. */
  (
    | { kind: 'meeting'; meeting: MeetingDefinition; optional: boolean }
    /** With no `task`, it carries out the plan. */
    | { kind: 'work'; task: { prompt: string; role: string | null; files: string[] } | null }
    /** With no `question`, it is the plan that is approved. */
    | { kind: 'approval'; question: string | null }
  );

export function isBuild(stage: StageDefinition | undefined): boolean {
  return stage?.kind === 'work' && stage.task === null;
}

export function isMeetingOf(kind: MeetingKind, stage: StageDefinition | undefined): boolean {
  return stage?.kind === 'meeting' && stage.meeting.kind === kind;
}

export const BUILD: StageDefinition = { name: 'build', milestone: null, kind: 'work', task: null };
const APPROVE_PLAN: StageDefinition = { name: 'approval', milestone: null, kind: 'approval', question: null };

/** A plan file is the build alone, and an urgent request starts there. */
export function stagesOfRun(
  workflow: readonly StageDefinition[],
  { hasPlan, isUrgent, approvePlan }: { hasPlan: boolean; isUrgent: boolean; approvePlan: boolean },
): StageDefinition[] {
  const stages = hasPlan
    ? [workflow.find(isBuild) ?? BUILD]
    : workflow.slice(isUrgent ? Math.max(0, workflow.findIndex(isBuild)) : 0);
  const build = stages.findIndex(isBuild);
  const isApproved = stages.slice(0, build).some((stage) => stage.kind === 'approval' && stage.question === null);
  return approvePlan && build >= 0 && !isApproved ? stages.toSpliced(build, 0, APPROVE_PLAN) : stages;
}

/** A stage that lies behind a run. */
export interface FinishedStage {
  at: number;
  skipped: boolean;
}
