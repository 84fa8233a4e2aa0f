import type { MeetingDefinition, MeetingKind } from '../meeting/definitions.js';

export type StageDefinition = { name: string; milestone: string | null } &
  /** An `optional` meeting is held only if role assignment decides that meetings are worth their cost. */
  (
    | { kind: 'meeting'; meeting: MeetingDefinition; optional: boolean }
    /** If `task` is null, the stage carries out the plan. */
    | { kind: 'work'; task: { prompt: string; role: string | null; files: string[] } | null }
    /** If `question` is null, the stage asks for approval of the plan. */
    | { kind: 'approval'; question: string | null }
  );

/** The build stage is the work stage that carries out the plan. */
export function isBuild(stage: StageDefinition | undefined): boolean {
  return stage?.kind === 'work' && stage.task === null;
}

export function isMeetingOf(kind: MeetingKind, stage: StageDefinition | undefined): boolean {
  return stage?.kind === 'meeting' && stage.meeting.kind === kind;
}

export const BUILD: StageDefinition = { name: 'build', milestone: null, kind: 'work', task: null };
const APPROVE_PLAN: StageDefinition = { name: 'approval', milestone: null, kind: 'approval', question: null };

/** A run of a plan file has only the build stage. An urgent request skips the stages before the build. */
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

/** A stage that a run has completed or skipped. */
export interface FinishedStage {
  at: number;
  skipped: boolean;
}
