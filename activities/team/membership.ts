import type { Usage } from '../../src/core/budget/usage.js';
import type { WorkRequest } from '../../src/core/turns/requests.js';

export interface Membership {
  request: WorkRequest;
  /** The tip of the team branch when the turn began. */
  commit: string;
  /** Aborted when the turn ends. */
  signal: AbortSignal;
  /** Receives the usage of the teammates that answer this member's questions. */
  onUsage: (usage: Usage) => void;
  /** Receives the member's question to a person. */
  onQuestion: (question: string) => void;
}
