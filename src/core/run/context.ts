import type { Budget } from '../budget/budget.js';
import type { Rules } from '../meeting/rules.js';
import type { Priority } from '../scheduling/priority.js';
import type { AgentProfile, Language, Limits, Settings } from '../settings/settings.js';
import type { CallClass } from '../turns/call-classes.js';

/** What is fixed by the time that a run starts, and shared with all its meetings and tasks. */
export interface RunContext {
  project: string;
  run: string;
  /** 1, and one more for each `swarm retry`. */
  pass: number;
  /** Empty for a plan file. */
  request: string;
  branch: string;
  priority: Priority;
  language: Language;
  agents: AgentProfile[];
  setup: string[];
  checks: string[];
  /** What to do if they fail before any change; and how they did, once the run has gone on all the same. */
  ifChecksFail: Settings['failing_checks'];
  failingAtStart: string | null;
  /** The files and folders that they leave behind, and that git does not ignore. */
  checkOutputs: string[];
  protect: string[];
  limits: Limits;
  rules: Rules;
  /** Of all its calls; null if each is classified by itself. */
  class: CallClass | null;
  attachments: Attachment[];
  budget: Budget;
}

/** An image that came with the request. `file` is its name in the run's folder. */
export interface Attachment {
  file: string;
  mediaType: string;
}
