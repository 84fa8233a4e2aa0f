// The format of .doc/workflow/project_workflow.yaml.
import * as z from 'zod';
import type { Problem } from '../errors.js';
import { meetingNamed, meetingNames, type MeetingsFile } from '../meeting/definitions.js';
import {
  formatVersion,
  lenientBoolean,
  listOf,
  mapping,
  nameSchema,
  nonEmptyText,
  orDefault,
  orNull,
  pathSchema,
  section,
} from '../validation/fields.js';
import { unknownName } from '../validation/suggest.js';
import { isBuild, isMeetingOf, type StageDefinition } from './definitions.js';

/** As the value of `work` or `approval`, this means the tasks of the plan. */
const PLAN_KEYWORD = 'plan';

const stageSchema = mapping({
  name: orNull(nonEmptyText).describe('The name that the status shows'),
  meeting: orNull(nameSchema).describe('Holds this meeting of meeting_definitions.yaml'),
  optional: orDefault(lenientBoolean, false).describe('The meeting is skipped for a small request'),
  work: orNull(nonEmptyText).describe('"plan" carries out the plan; any other text is one task'),
  role: orNull(nameSchema).describe('The role that should do the task of this stage'),
  files: listOf(pathSchema).describe('The files that the task of this stage changes'),
  approval: orNull(nonEmptyText).describe('Waits for a person: "plan", or a question'),
  milestone: orNull(nonEmptyText).describe('The milestone that is reached when the stage ends'),
});
type WrittenStage = z.infer<typeof stageSchema>;

const DEFAULT_STAGES = [
  { meeting: 'planning', optional: true },
  { work: PLAN_KEYWORD, milestone: 'built' },
  { meeting: 'review', optional: true },
];

export const workflowFileSchema = section(
  mapping({
    version: formatVersion,
    stages: z.preprocess((value) => value ?? DEFAULT_STAGES, z.array(stageSchema).min(1, 'needs a stage').max(50)),
  }),
);
export type WorkflowFile = z.infer<typeof workflowFileSchema>;

export function stagesIn({ stages }: WorkflowFile, meetings: MeetingsFile): StageDefinition[] {
  return stages.map(({ name, milestone, meeting, optional, work, role, files, approval }): StageDefinition => {
    if (meeting) {
      return { name: name ?? meeting, milestone, kind: 'meeting', meeting: meetingNamed(meeting, meetings), optional };
    }
    if (!work) {
      return { name: name ?? 'approval', milestone, kind: 'approval', question: meansPlan(approval) ? null : approval };
    }
    const task = meansPlan(work) ? null : { prompt: work, role: role?.toLowerCase() ?? null, files };
    return { name: name ?? (task ? 'work' : 'build'), milestone, kind: 'work', task };
  });
}

export function workflowProblems(file: WorkflowFile, meetings: MeetingsFile, roles: readonly string[]): Problem[] {
  const at = (index: number, message: string | null) => (message ? [{ path: ['stages', index], message }] : []);
  const stageProblems = file.stages.flatMap((stage, index) =>
    at(index, stageProblem(stage, meetingNames(meetings), roles)),
  );
  if (stageProblems.length > 0) return stageProblems;

  const stages = stagesIn(file, meetings);
  return stages.flatMap((stage, index) => {
    const next = stages
      .slice(index + 1)
      .find((later) => later.kind === 'work' || isMeetingOf('review', later) || isMeetingOf('planning', later));
    const needsBuild = isMeetingOf('planning', stage) || (stage.kind === 'approval' && stage.question === null);
    return at(index, needsBuild && !isBuild(next) ? 'nothing carries out this plan; put "work: plan" after it' : null);
  });
}

function stageProblem(stage: WrittenStage, meetings: readonly string[], roles: readonly string[]): string | null {
  const { meeting, work, approval, role, files, optional } = stage;
  if ([meeting, work, approval].filter(Boolean).length !== 1) {
    return 'a stage has one of "meeting", "work" and "approval"';
  }
  if (meeting && !meetings.includes(meeting)) return unknownName('meeting', meeting, meetings);
  if (optional && !meeting) return 'only a meeting can be "optional"';
  if (work && !meansPlan(work) && stage.name !== null && !nameSchema.safeParse(stage.name).success) {
    return 'the name of this stage is also the id of its task, so it may contain only letters, digits, "_", "-" and "."';
  }
  if (approval === 'false') return 'to run without approval, remove this stage';
  if ((role ?? files.length > 0) && (!work || meansPlan(work))) {
    return '"role" and "files" are for a stage with a task of its own';
  }
  return role && !roles.includes(role.toLowerCase()) ? unknownName('role', role, roles) : null;
}

function meansPlan(text: string | null): boolean {
  return [PLAN_KEYWORD, 'true'].includes(text?.toLowerCase() ?? '');
}
