// Every signal and update, shared by the workflows and their callers. Their names and fields are stored in histories.
import * as z from 'zod';
import { amountSchema, budgetSchema, payerSchema } from '../budget/budget.js';
import { landingRequestSchema, verdictSchema } from '../landing/merge-queue.js';
import { leaseRequestSchema } from '../leases/lease-table.js';
import { addressedCommentSchema, meetingClosedSchema, openMeetingSchema } from '../meeting/pending-comments.js';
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
  /** Whether its receiver may answer immediately, which makes it worth sending in an update. */
  hasReply?: boolean;
}

/** The argument of every signal: the body, and an idempotency key by which a duplicate is recognised. */
export const envelopeSchema = z.object({ key: z.string().min(1), body: z.unknown() });

/** A signal with its name, as it is carried in the `call` update or in that update's result. */
export const messageSchema = envelopeSchema.extend({ name: z.string() });
export type Message = z.infer<typeof messageSchema>;

/** The update that carries a request. Its result is the list of replies that were ready immediately. */
export const callUpdate = { name: 'call', body: messageSchema.extend({ from: z.string() }) };

const signal = <Body>(name: string, body: z.ZodType<Body>): Signal<Body> => ({ name, body });
const request = <Body>(name: string, body: z.ZodType<Body>): Signal<Body> => ({ name, body, hasReply: true });
const ticket = z.object({ ticket: z.string() });
const ofRun = z.object({ run: z.string() });
const comment = signal('comment', commentSchema);

export const projectSignals = {
  request: request('request', runRequestSchema),
  claim: request('claim', slotRequestSchema),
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
  closed: signal('closed', meetingClosedSchema),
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
  /** A task has started to wait for the answer to `question`, or has stopped waiting if that is null. */
  asks: signal(
    'asks',
    z.object({
      task: z.string(),
      question: z.object({ id: z.string(), question: z.string(), until: z.string() }).nullable(),
    }),
  ),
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
  /** If it names the ticket of a lease or a slot, it applies only while the task still has that ticket. */
  interrupt: signal('interrupt', z.object({ reason: z.string(), ticket: z.string().optional() })),
  /** The baseline checks are `settled` when they have passed, or when the run goes on despite their failure. */
  baseline: signal(
    'baseline',
    z.object({ status: z.enum(['failed', 'settled']), failingAtStart: z.string().nullable() }),
  ),
  answer: signal('answer', z.object({ need: z.string(), from: z.string(), answer: z.string() })),
  takeover: signal('takeover', z.object({ id: z.string(), from: z.string() })),
  comment,
};

export const leaseSignals = {
  acquire: request('acquire', leaseRequestSchema),
  heartbeat: signal('heartbeat', ticket),
  widen: signal('widen', ticket.extend({ request: z.string(), workflow: z.string(), paths: z.array(z.string()) })),
  release: signal('release', ticket),
};

export const landingSignals = {
  enqueue: signal('enqueue', landingRequestSchema),
  withdraw: signal('withdraw', ticket),
};

/** This is an update because the agent waits for its result: whether the paths were added to the task's lease. */
export const claimFilesUpdate = { name: 'claim_files', body: z.array(z.string()).min(1) };
