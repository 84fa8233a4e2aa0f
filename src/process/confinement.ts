import type { Server } from 'node:net';

export type Variables = Record<string, string | undefined>;

/** Changes how the supervisor starts a program, so that the program runs in a sandbox. */
export type Confine = (command: readonly string[], env: Variables) => ConfinedProgram;

export interface ConfinedProgram {
  command: string[];
  env: Variables;
  /**
   * Set if the first process is a launcher that stays outside the sandbox. It gets an IPC channel, on which it sends
   * the servers that listen inside. When the launcher ends, everything inside is killed at once.
   */
  onMessage?: (message: unknown, server?: Server) => void;
  /** Given how the program's stderr begins, returns why the sandbox did not start, or null if it did. */
  startFailure: (stderr: string) => string | null;
}
