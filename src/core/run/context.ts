import type { Budget } from '../budget/budget.js';
import type { Rules } from '../meeting/rules.js';
import type { Generators } from '../merge/generated-files.js';
import type { Priority } from '../scheduling/priority.js';
import type { AgentProfile, Language, Limits, Settings } from '../settings/settings.js';
import type { CallClass } from '../turns/call-classes.js';

/** The values that are fixed before a run starts. All its meetings and tasks share them. */
export interface RunContext {
  project: string;
  run: string;
  /** Starts at 1, and increases with each `swarm retry`. */
  pass: number;
  /** Empty for a plan file. */
  request: string;
  /** The folder of the repository in which the request was made. Absent for the root. */
  directory?: string;
  branch: string;
  priority: Priority;
  language: Language;
  agents: AgentProfile[];
  setup: string[];
  checks: string[];
  /** What to do if the baseline checks (the checks before any change) fail. */
  ifChecksFail: Settings['failing_checks'];
  /** Describes how the baseline checks failed, if the run continued despite the failure. */
  failingAtStart: string | null;
  /** The files and folders that the checks create and that git does not ignore. */
  checkOutputs: string[];
  protect: string[];
  /** These two are absent in a run of an earlier release, which has exclusive leases and no generators. */
  leases?: 'exclusive' | 'optimistic';
  generators?: Generators;
  /** Whether another agent tries each change before it lands. */
  verify?: boolean;
  /** Whether everything must run in a sandbox, even on a worker whose own settings ask for none. */
  sandbox?: boolean;
  /** How many agents do each task apart. The default is 1. */
  bestOf?: number;
  limits: Limits;
  rules: Rules;
  /** The class of all the run's calls; null if each call is classified separately. */
  class: CallClass | null;
  attachments: Attachment[];
  budget: Budget;
}

/** An image that came with the request. `file` is its name in the run's folder. */
export interface Attachment {
  file: string;
  mediaType: string;
}
