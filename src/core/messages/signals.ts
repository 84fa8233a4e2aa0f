// Every signal and query, shared by the workflows and the client.
import * as z from 'zod';
import { amountSchema, budgetSchema, payerSchema } from '../budget/budget.js';
import { landingRequestSchema, verdictSchema } from '../landing/merge-queue.js';
import { leaseRequestSchema } from '../leases/lease-table.js';
import { addressedCommentSchema, closingSchema, openMeetingSchema } from '../meeting/pending-comments.js';
import { commentSchema, decisionSchema } from '../meeting/record.js';
import { hostOfferSchema } from '../scheduling/hosts.js';
import {
  cooldownSchema,
  noteSchema,
  runPhaseSchema,
  runRequestSchema,
  slotRequestSchema,
} from '../scheduling/project-table.js';

export interface Signal<Body> {
  name: string;
  body: z.ZodType<Body>;
}

/** What travels: the body, and an idempotency key by which a repeat is recognised. */
export const envelopeSchema = z.object({ key: z.string().min(1), body: z.unknown() });

/** A signal by its name, as it goes in a call or comes back from one. */
export const messageSchema = envelopeSchema.extend({ name: z.string() });
export type Message = z.infer<typeof messageSchema>;

/** The update by which a workflow hands over a signal, and gets back the signals that answer it at once. */
export const callUpdate = { name: 'call', body: messageSchema.extend({ from: z.string() }) };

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
      rest: cooldownSchema.extend({ agent: z.string() }).optional(),
      /** An agent to keep free for the urgent task that has interrupted it. */
      reserve: z.string().optional(),
    }),
  ),
  spend: signal('spend', ofRun.extend({ payer: payerSchema, amount: amountSchema })),
  budget: signal('budget', ofRun.extend({ budget: budgetSchema })),
  heartbeat: signal('heartbeat', z.object({ agent: z.string(), note: noteSchema.optional() })),
  host: signal('host', hostOfferSchema),
  /** A host has left, or has let a lease expire. */
  silent: signal('silent', z.object({ host: z.string() })),
  phase: signal('phase', ofRun.extend({ phase: runPhaseSchema })),
  comment: signal('comment', addressedCommentSchema),
  opened: signal('opened', openMeetingSchema),
  closed: signal('closed', closingSchema),
  pause: signal('pause', ofRun),
  resume: signal('resume', ofRun),
};

/** The project's answer to a `claim`. */
export const assigned = signal('assigned', ticket.extend({ agent: z.string().nullable() }));

export const runSignals = {
  budget: signal('budget', budgetSchema),
  admitted: signal('admitted', ticket),
  approve: signal('approve', decisionSchema.omit({ approved: true })),
  reject: signal('reject', decisionSchema.omit({ approved: true })),
  comment,
};

export const meetingSignals = {
  arrive: signal('arrive', z.object({ agent: z.string() })),
  /** The project's answer to `opened`: the comments that were waiting for this meeting. */
  briefed: signal('briefed', z.array(commentSchema)),
  decide: signal('decide', decisionSchema),
  comment,
};

export const taskSignals = {
  granted: signal('granted', ticket.extend({ token: z.number() })),
  widened: signal('widened', z.object({ request: z.string(), granted: z.boolean() })),
  revoked: signal('revoked', ticket.extend({ reason: z.string() })),

  verdict: signal('verdict', ticket.extend({ verdict: verdictSchema })),
  /** With the ticket of a lease or slot, it holds only while the task still has that. */
  interrupt: signal('interrupt', z.object({ reason: z.string(), ticket: z.string().optional() })),
  comment,
};

export const leaseSignals = {
  acquire: signal('acquire', leaseRequestSchema),
  heartbeat: signal('heartbeat', ticket),
  widen: signal('widen', ticket.extend({ request: z.string(), workflow: z.string(), paths: z.array(z.string()) })),
  release: signal('release', ticket),
};

export const landingSignals = {
  enqueue: signal('enqueue', landingRequestSchema),
  withdraw: signal('withdraw', ticket),
};

/** An update of a task, since the agent waits for the answer: whether the paths were added to the lease. */
export const claimFilesUpdate = { name: 'claim_files', body: z.array(z.string()).min(1) };
