import type { StatusOf } from './status-query.js';

/** What workflows tell the service without adding to their histories. */
export type ServiceSinks = {
  runLog: { note(run: string, source: string, text: string): void };
  board: { post(kind: keyof StatusOf, status: unknown): void; signal(name: string): void };
};
