import * as z from 'zod';

/** One entry of `.doc/events/notification_stream.json`. Hooks get the same object. */
export const eventSchema = z.object({
  seq: z.number().describe('The sequence number, which increases by 1 with each event'),
  at: z.string(),
  type: z.enum([
    'request_accepted',
    'request_rejected',
    'comment_accepted',
    'comment_rejected',
    'run_started',
    'run_ended',
    'meeting_opened',
    'meeting_ended',
    'task_ended',
    'milestone_reached',
    'needs_person',
  ]),
  run: z.string().nullable(),
  subject: z.string().describe('The id of the entry, run, meeting or task, or the name of the milestone'),
  text: z.string(),
});
export type SwarmEvent = z.infer<typeof eventSchema>;

export type NewEvent = Omit<SwarmEvent, 'seq' | 'at'>;
