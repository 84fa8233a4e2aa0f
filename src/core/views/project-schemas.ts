// The schemas of the views that describe a whole project.
import * as z from 'zod';
import type { Allowance } from '../budget/budget.js';
import { quotaSchema } from '../budget/quota.js';
import { eventSchema } from '../run/events.js';
import type { Person } from './people.js';
import { text, textOrNull, texts } from './run-schemas.js';

const personSchema = z.object({
  id: text,
  name: textOrNull,
  role: textOrNull,
  avatar: textOrNull,
  status: textOrNull,
  current_focus: textOrNull,
  preferred_contact: textOrNull,
}) satisfies z.ZodType<Person>;

const hostSchema = z.object({
  id: text,
  status: z.enum(['online', 'silent']),
  agents: texts.describe('The ids that the agents of this host have in this project'),
  last_seen: text,
});
export type HostView = z.infer<typeof hostSchema>;

export const overviewSchema = z.object({
  people: z.array(personSchema),
  hosts: z.array(hostSchema).describe('The other machines that have offered their agents'),
  quotas: z.array(quotaSchema).describe('What is left of each subscription, for the agents whose CLI reports it'),
  inbox: z
    .array(z.object({ kind: z.enum(['request', 'comment']), id: text, content: text, waiting_for: text }))
    .describe('The entries of humans.json that no run or meeting has accepted yet'),
  problems: texts.describe('Problems in the files that people edit. Each problem starts with its file and line'),
  service_error: textOrNull.describe('Why the service is not running though it should be'),
});
export type Overview = z.infer<typeof overviewSchema>;

export const projectSchema = overviewSchema.extend({ name: text, version: text, temporal_ui: textOrNull });
export type ProjectView = z.infer<typeof projectSchema>;

export const receiptSchema = z.object({
  id: text.describe('The id of the entry in humans.json'),
  status: text.describe('`accepted`, or `pending` if the entry has to wait; later `done` or `failed`'),
  run: textOrNull,
  reason: textOrNull,
});
export type Receipt = z.infer<typeof receiptSchema>;

const taskFields = { run: text, task: text };
const lease = { ...taskFields, branch: text, paths: texts };

const allowanceSchema = z.object({
  limit: text,
  spender: text.describe('`run`, `task ID` or `agent ID`'),
  unit: z.enum(['usd', 'tokens']),
  used: z.number(),
  most: z.number(),
}) satisfies z.ZodType<Allowance>;

export const teamSchema = z.object({
  agents: z.array(
    z.object({
      id: text,
      adapter: textOrNull.describe('Null for an agent of another host'),
      host: text,
      slots: z.number(),
      status: z.enum(['idle', 'working', 'in_meeting', 'resting', 'silent', 'stopped']),
      tasks: z.array(z.object(taskFields)),
      meetings: texts,
      resting: z.object({ until: textOrNull, reason: text }).nullable(),
      quota: quotaSchema.nullable().describe("What is left of the agent's subscription, if its CLI reports that"),
      note: z.object({ ...taskFields, text }).nullable(),
      last_seen: textOrNull,
      roles: z
        .array(z.object({ run: text, role: text, reason: text }))
        .describe("The agent's roles in live runs, or else in its last run"),
    }),
  ),
  leases: z.object({
    held: z.array(z.object({ ...lease, granted_at: text })),
    awaited: z.array(z.object({ ...lease, waiting_for: text })),
  }),
  budgets: z.array(allowanceSchema.extend({ run: text })).describe('The budgets of live runs'),
});
export type TeamView = z.infer<typeof teamSchema>;

export const eventPageSchema = z.object({
  events: z.array(eventSchema),
  next: z.number().describe('Pass this as `since` to get the next events'),
});
export type EventPage = z.infer<typeof eventPageSchema>;
