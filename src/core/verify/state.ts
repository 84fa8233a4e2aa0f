import type { Change } from '../task/task.js';
import type { ReportedFinding } from './findings.js';

/** One version of a task's work, with all that is needed to land it. */
export interface Version {
  change: Change;
  /** The commit on the task's ref, which also has the files that were held back. */
  saved: string | null;
  agent: string | null;
  summary: string;
  notes: string[];
  withheld: string[];
  heard?: string[];
}

export interface Verification {
  /**
   * - `verify`: a verifier tries the change, and Swarm runs the commands of its findings.
   * - `repair`: the author works on the open findings.
   * - `retest`: Swarm runs the commands on the repaired change.
   * - `restore`: the repair made things worse, so the task's ref goes back to the earlier version.
   */
  step: 'verify' | 'repair' | 'retest' | 'restore' | 'done';
  /** The verifier's answer, until the commands have run. */
  report: { verifier: string; findings: ReportedFinding[] } | null;
  /** Why each verifier that was tried gave no answer. After a final failure, no other is tried. */
  failures: { agent: string; reason: string; isFinal: boolean }[];
  /** During the repair: the version that lands if the repair fails. It has passed the checks, unless they always fail. */
  fallback: (Version & { hasPassed: boolean }) | null;
  /** Why the repair was dropped, if it was, and the ref that keeps it. */
  abandonedFor?: string;
  repairRef?: string | null;
}

export function newVerification(): Verification {
  return { step: 'verify', report: null, failures: [], fallback: null };
}
