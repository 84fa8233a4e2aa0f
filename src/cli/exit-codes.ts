import type { RunStatus } from '../core/run/state.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, needsPerson: 3, interrupted: 130 } as const;

export function exitCodeOf(status: RunStatus): number {
  if (status === 'failed' || status === 'cancelled') return EXIT.failed;
  return status === 'waiting' || status === 'paused' ? EXIT.needsPerson : EXIT.done;
}
