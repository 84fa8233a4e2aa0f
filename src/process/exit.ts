/** `reason` continues a sentence that starts with the program's name. */
export type ProcessExit =
  { how: 'exited'; exitCode: number; reason: string } | { how: 'killed' | 'aborted' | 'not_started'; reason: string };

export const ABORTED: ProcessExit = { how: 'aborted', reason: 'was interrupted' };
