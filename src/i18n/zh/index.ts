import type { Translations } from '../translator.js';
import { AGENT_SETTINGS } from './agent-settings.js';
import { AGENTS } from './agents.js';
import { BILLING } from './billing.js';
import { BUDGETS } from './budgets.js';
import { COMMANDS } from './commands.js';
import { COMPOUNDS } from './compounds.js';
import { EXTENSION } from './extension.js';
import { GIT } from './git.js';
import { INPUT_FILES } from './input-files.js';
import { LANDING } from './landing.js';
import { LIBRARIES } from './libraries.js';
import { MEETINGS } from './meetings.js';
import { NETWORK } from './network.js';
import { PREDICATES } from './predicates.js';
import { REQUESTS } from './requests.js';
import { RESULTS } from './results.js';
import { RUNS } from './runs.js';
import { SANDBOX } from './sandbox.js';
import { SERVICE } from './service.js';
import { SET_UP } from './set-up.js';
import { SUMMARY } from './summary.js';
import { TASKS } from './tasks.js';
import { VERIFYING } from './verifying.js';
import { WORDS } from './words.js';

export const CHINESE: Translations = {
  subjects: [
    AGENT_SETTINGS,
    AGENTS,
    BILLING,
    BUDGETS,
    COMMANDS,
    COMPOUNDS,
    EXTENSION,
    GIT,
    INPUT_FILES,
    LANDING,
    LIBRARIES,
    MEETINGS,
    NETWORK,
    REQUESTS,
    RESULTS,
    RUNS,
    SANDBOX,
    SERVICE,
    SET_UP,
    TASKS,
    VERIFYING,
    WORDS,
  ],
  predicates: PREDICATES,
  summary: SUMMARY,
  durations: { ms: ' 毫秒', s: ' 秒', m: ' 分', h: ' 小时', d: ' 天', y: ' 年', ', ': '，', ' (': '（', ')': '）' },
  separators: [
    ['. ', ''],
    ['; ', '；'],
    [': ', '：'],
    [', and ', '，并'],
    [', ', '，'],
    [' and ', '和'],
  ],
};
