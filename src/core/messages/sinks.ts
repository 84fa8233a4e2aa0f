import type { StatusOf } from './status-query.js';

/** What workflows tell the service without adding to their histories. */
export type ServiceSinks = {
  runLog: { step(run: string, source: string, text: string): void };
  status: { publish(kind: keyof StatusOf, status: unknown): void; signalReceived(name: string): void };
};
