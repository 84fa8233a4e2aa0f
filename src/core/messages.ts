// Every signal and query, shared by the workflows and the client.
import * as z from 'zod';
import { landingRequestSchema, verdictSchema } from './landing.js';
import { leaseRequestSchema, type Lease } from './lease-table.js';
import { commentSchema, decisionSchema, type MeetingSummary } from './meeting/record.js';
import { runRequestSchema, slotRequestSchema, type ProjectTable } from './project-table.js';
import type { TaskReport } from './task.js';
import { usageSchema, type Usage } from './usage.js';
import type { RunView } from './views.js';

export interface Signal<Body> {
  name: string;
  body: z.ZodType<Body>;
}

/** What travels: the body, and an idempotency key by which a repeat is recognised. */
export const envelopeSchema = z.object({ key: z.string().min(1), body: z.unknown() });

const signal = <Body>(name: string, body: z.ZodType<Body>): Signal<Body> => ({ name, body });
const ticket = z.object({ ticket: z.string() });
const ofRun = z.object({ run: z.string() });
const comment = signal('comment', commentSchema);

export const projectSignals = {
  request: signal('request', runRequestSchema),
  claim: signal('claim', slotRequestSchema),
  release: signal(
    'release',
    ticket.extend({
      spent: usageSchema.optional(),
      rest: z.object({ agent: z.string(), until: z.number() }).optional(),
    }),
  ),
  spend: signal('spend', usageSchema),
  heartbeat: signal('heartbeat', z.object({ agent: z.string() })),
  pause: signal('pause', ofRun),
  resume: signal('resume', ofRun),
};

export const runSignals = {
  admitted: signal('admitted', ticket),
  approve: signal('approve', decisionSchema.omit({ approved: true })),
  reject: signal('reject', decisionSchema.omit({ approved: true })),
  comment,
};

export const meetingSignals = {
  arrive: signal('arrive', z.object({ agent: z.string() })),
  decide: signal('decide', decisionSchema),
  comment,
};

export const taskSignals = {
  granted: signal('granted', ticket.extend({ token: z.number() })),
  widened: signal('widened', ticket.extend({ granted: z.boolean() })),
  revoked: signal('revoked', ticket.extend({ reason: z.string() })),
  assigned: signal('assigned', ticket.extend({ agent: z.string() })),
  verdict: signal('verdict', ticket.extend({ verdict: verdictSchema })),
  interrupt: signal('interrupt', z.object({ reason: z.string() })),
};

export const leaseSignals = {
  acquire: signal('acquire', leaseRequestSchema),
  heartbeat: signal('heartbeat', ticket),
  widen: signal('widen', ticket.extend({ workflow: z.string(), paths: z.array(z.string()) })),
  release: signal('release', ticket),
};

export const landingSignals = {
  enqueue: signal('enqueue', landingRequestSchema),
  withdraw: signal('withdraw', ticket),
};

/** Each workflow answers this one query. */
export const STATUS_QUERY = 'status';

/** What a shared workflow says of those who wait on it. */
export interface Waits {
  waits: { workflow: string; reason: string }[];
}

export interface StatusOf {
  project: Waits & ProjectTable;
  run: RunView;
  meeting: MeetingSummary & { waitingFor: string | null; needsPerson: boolean; usage: Usage };
  round: { waitingFor: string | null };
  task: TaskReport;
  leases: Waits & { held: Lease[] };
  landing: Waits;
}
