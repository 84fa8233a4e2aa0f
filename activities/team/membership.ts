import type { Usage } from '../../src/core/budget/usage.js';
import type { WorkRequest } from '../../src/core/turns/requests.js';

export interface Membership {
  order: WorkRequest;
  /** Where the team branch was when the turn began. */
  commit: string;
  /** Aborted when the turn ends. */
  signal: AbortSignal;
  /** For what teammates spend on its questions. */
  onUsage: (usage: Usage) => void;
}
