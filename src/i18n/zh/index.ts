import type { Translations } from '../translator.js';
import { AGENTS } from './agents.js';
import { BUDGETS } from './budgets.js';
import { GIT } from './git.js';
import { INPUT_FILES } from './input-files.js';
import { LANDING } from './landing.js';
import { MEETINGS } from './meetings.js';
import { PREDICATES } from './predicates.js';
import { RUNS } from './runs.js';
import { SERVICE } from './service.js';
import { SET_UP } from './set-up.js';
import { TASKS } from './tasks.js';
import { VERIFYING } from './verifying.js';

export const CHINESE: Translations = {
  subjects: [AGENTS, BUDGETS, GIT, INPUT_FILES, LANDING, MEETINGS, RUNS, SERVICE, SET_UP, TASKS, VERIFYING],
  predicates: PREDICATES,
  separators: [
    ['. ', ''],
    ['; ', '；'],
    [': ', '：'],
    [', and ', '，并'],
    [', ', '，'],
    [' and ', '和'],
  ],
};
