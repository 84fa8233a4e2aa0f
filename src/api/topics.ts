// The topics that a client can watch over Socket.IO.
import * as z from 'zod';
import type { LogPage } from '../core/run/log.js';
import type { Span } from '../core/run/timeline.js';
import type { Conversation } from '../core/views/meeting-schemas.js';
import type { EventPage, ProjectView, TeamView } from '../core/views/project-schemas.js';
import type { RunDetail, RunSummary, TaskDetail } from '../core/views/run-schemas.js';
import type { Failure } from './routes.js';

const run = z.string();
const position = z.number().int().min(0).optional();

export const TOPICS = {
  project: z.strictObject({}),
  runs: z.strictObject({}),
  team: z.strictObject({}),
  run: z.strictObject({ run }),
  task: z.strictObject({ run, task: z.string() }),
  meeting: z.strictObject({ run, meeting: z.string() }),
  timeline: z.strictObject({ run }),
  log: z.strictObject({ run, task: z.string().optional(), checks: z.boolean().optional(), from: position }),
  events: z.strictObject({ since: position }),
};

export type Topic = keyof typeof TOPICS;
export type QueryOf<Name extends Topic> = z.infer<(typeof TOPICS)[Name]>;

/** Each value is sent in full whenever it changes, except `log` and `events`, which come as consecutive pages. */
export interface ValueOf {
  project: ProjectView;
  runs: RunSummary[];
  team: TeamView;
  run: RunDetail;
  task: TaskDetail;
  meeting: Conversation;
  timeline: Span[];
  log: LogPage;
  events: EventPage;
}

/** For each paged topic, the query field that takes the last page's `next` to resume from that position. */
export const CURSOR_FIELDS: Partial<Record<Topic, string>> = { log: 'from', events: 'since' };

export interface ToServer {
  /** The client chooses `id` to identify this watch. */
  watch: (request: { id: string; topic: Topic; query: object }) => void;
  unwatch: (id: string) => void;
}

export interface ToClient {
  /** The server sends no further update for this watch until `received` is called. */
  update: (id: string, value: unknown, received: () => void) => void;
  /** An error has ended the watch. */
  refused: (id: string, failure: Failure & { status: number }) => void;
}

export interface Handshake {
  token: string;
  /** Whether the service may stop for being idle while this client is connected. */
  passive?: boolean;
}
