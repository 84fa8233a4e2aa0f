// The files that people write: settings, consensus rules and plans.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { agentProblems } from '../agents/registry.js';
import { UserError } from '../core/errors.js';
import { rulesSchema, type Rules } from '../core/meeting/rules.js';
import { planProblems } from '../core/plan/problems.js';
import { planFileSchema, type PlanTask } from '../core/plan/schema.js';
import { settingsSchema, type Settings } from '../core/settings.js';
import { modelProblems } from '../models/routes.js';
import { parseSettings } from './document.js';
import { readTextFile } from './text-file.js';

export const SETTINGS_FILE = '.doc/swarm.yaml';
export const RULES_FILE = '.doc/workflow/consensus_rules.yaml';

export function hasSettings(root: string): boolean {
  return existsSync(join(root, SETTINGS_FILE));
}

export async function readSettings(root: string): Promise<Settings> {
  return settingsFrom((await readTextFile(join(root, SETTINGS_FILE), SETTINGS_FILE)) ?? '');
}

export function settingsFrom(text: string): Settings {
  return parseSettings(text, SETTINGS_FILE, settingsSchema, (settings) => [
    ...agentProblems(settings.agents),
    ...modelProblems(settings),
  ]);
}

export async function readRules(root: string): Promise<Rules> {
  return parseSettings((await readTextFile(join(root, RULES_FILE), RULES_FILE)) ?? '', RULES_FILE, rulesSchema);
}

export async function readPlan(path: string, shownAs: string, agents: readonly string[]): Promise<PlanTask[]> {
  const text = await readTextFile(path, shownAs);
  if (text === null) throw new UserError(`${shownAs}: no such file`);
  if (text.trim() === '') throw new UserError(`${shownAs}: is empty; a plan lists its work under "tasks:"`);
  return parseSettings(text, shownAs, planFileSchema, ({ tasks }) => planProblems(tasks, agents)).tasks;
}
