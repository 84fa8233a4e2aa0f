// The files that people write: settings, the workflow's definitions, and plans.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { KINDS } from '../agents/kinds.js';
import { agentProblems, defaultAgent } from '../agents/registry.js';
import { describeProblem, UserError, type Problem } from '../core/errors.js';
import { idsOf } from '../core/ids.js';
import { meetingProblems, meetingsFileSchema, type MeetingsFile } from '../core/meeting/definitions.js';
import { rulesSchema, type Rules } from '../core/meeting/rules.js';
import { planProblems } from '../core/plan/problems.js';
import { planFileSchema, type PlanTask } from '../core/plan/schema.js';
import { settingsSchema, type Settings } from '../core/settings/settings.js';
import type { StageDefinition } from '../core/stages/definitions.js';
import { stagesIn, workflowFileSchema, workflowProblems } from '../core/stages/workflow-file.js';
import { parseOrThrow } from '../core/validation/problems.js';
import { readTextFile } from '../files/text-file.js';
import { modelProblems } from '../models/routes.js';
import type { StateFolder } from '../state/state-folder.js';
import { readOrLastGood } from './last-good.js';
import { parseSettings } from './parse-document.js';

export const SETTINGS_FILE = '.doc/swarm.yaml';
export const RULES_FILE = '.doc/workflow/consensus_rules.yaml';

export const MEETINGS_FILE = '.doc/workflow/meeting_definitions.yaml';
export const WORKFLOW_FILE = '.doc/workflow/project_workflow.yaml';

export interface Definitions {
  settings: Settings;
  rules: Rules;
  meetings: MeetingsFile;
  workflow: StageDefinition[];
}

/** If a file has a problem, its last valid version is used. `definitions` is null if there is no valid version. */
export async function readDefinitions(
  state: StateFolder,
): Promise<{ definitions: Definitions | null; problems: string[] }> {
  const problems: string[] = [];
  const read = <T>(file: string, parse: (text: string) => T) =>
    readOrLastGood(state, file, parse, (problem) => problems.push(problem));

  const settings = await read(SETTINGS_FILE, settingsFrom);
  const rules = await read(RULES_FILE, (text) => parseSettings(text, RULES_FILE, rulesSchema));
  if (!settings || !rules) return { definitions: null, problems };

  const roles = rules.roles.map(({ name }) => name);
  const agents = idsOf(settings.agents.length > 0 ? settings.agents : [...KINDS.keys()].map(defaultAgent));
  const meetings = await read(MEETINGS_FILE, (text) =>
    parseSettings(text, MEETINGS_FILE, meetingsFileSchema, (file) => meetingProblems(file, [...roles, ...agents])),
  );
  if (!meetings) return { definitions: null, problems };

  const workflow = await read(WORKFLOW_FILE, (text) =>
    parseSettings(text, WORKFLOW_FILE, workflowFileSchema, (file) => workflowProblems(file, meetings, roles)),
  );
  return { definitions: workflow && { settings, rules, meetings, workflow: stagesIn(workflow, meetings) }, problems };
}

/** For callers that must work even if the files are invalid: returns the last valid settings, or else the defaults. */
export async function currentSettings(state: StateFolder): Promise<Settings> {
  return (await readDefinitions(state)).definitions?.settings ?? settingsFrom('');
}

export function hasSettings(root: string): boolean {
  return existsSync(join(root, SETTINGS_FILE));
}

export function settingsFrom(text: string): Settings {
  return parseSettings(text, SETTINGS_FILE, settingsSchema, (settings) => [
    ...agentProblems(settings.agents),
    ...modelProblems(settings),
  ]);
}

export async function readPlan(
  path: string,
  shownAs: string,
  agents: readonly string[],
  { done = [], onNotice }: { done?: readonly string[]; onNotice?: (message: string) => void } = {},
): Promise<PlanTask[]> {
  const text = await readTextFile(path, shownAs, onNotice);
  if (text === null) throw new UserError(`${shownAs}: no such file`);
  if (text.trim() === '') throw new UserError(`${shownAs}: is empty; a plan lists its work under "tasks:"`);
  return parseSettings(text, shownAs, planFileSchema, ({ tasks }) => problemsOfPlan(tasks, agents, done)).tasks;
}

/** A plan that comes from a program, and not from a file. */
export function planFrom(given: unknown, agents: readonly string[], done: readonly string[] = []): PlanTask[] {
  const { tasks } = parseOrThrow(planFileSchema, { tasks: given });
  const problems = problemsOfPlan(tasks, agents, done);
  if (problems.length > 0) throw new UserError(problems.map(describeProblem).join('\n'));
  return tasks;
}

function problemsOfPlan(tasks: readonly PlanTask[], agents: readonly string[], done: readonly string[]): Problem[] {
  return [
    ...planProblems(tasks, agents, done),
    ...tasks.flatMap(({ id }, index) =>
      done.includes(id) ? { path: ['tasks', index, 'id'], message: `"${id}" has landed already` } : [],
    ),
  ];
}
