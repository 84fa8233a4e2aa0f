/** `reason` continues a sentence that starts with the program's name. */
export type Ending =
  { how: 'exited'; exitCode: number; reason: string } | { how: 'killed' | 'aborted' | 'not_started'; reason: string };

export const ABORTED: Ending = { how: 'aborted', reason: 'was interrupted' };
