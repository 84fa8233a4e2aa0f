// The format of .doc/humans.json. Keys that are not named here are a person's own, and are left alone.
import * as z from 'zod';
import { writtenPriority } from '../core/scheduling/priority.js';
import { unique } from '../core/text.js';
import { keyword, listOf, nonEmptyText, orDefault, pathSchema, truthValue } from '../core/validation/fields.js';
import type { Person } from '../core/views/people.js';

export const HUMANS_FILE = '.doc/humans.json';

/** An empty string is a field that was not filled in. */
const optional = <T extends z.ZodType>(schema: T) =>
  z
    .preprocess((value) => (typeof value === 'string' && value.trim() === '' ? null : value), schema.nullable())
    .default(null);
const text = optional(nonEmptyText);
const remark = text.catch(null);

const entry = {
  id: text.describe('Swarm adds one if there is none'),
  from: text.describe('The id of a participant'),
  timestamp: remark,
  priority: optional(writtenPriority),
  content: text,
  status: optional(keyword(['pending', 'accepted', 'done', 'failed', 'rejected'])).describe(
    'Swarm takes what is pending',
  ),
};

export const requestSchema = z.object({
  ...entry,
  title: text,
  target_files: listOf(pathSchema).describe('The files to lease'),
  suggested_agent: text.describe('Gets the work if it can'),
  urgent: orDefault(truthValue, false).describe('With high priority, it interrupts what is in its way'),
});

export const commentEntrySchema = z.object({
  ...entry,
  meeting_id: text.describe('The name or id of a meeting, or the id of a run or request'),
  type: remark.describe('"approve" and "reject" answer a run that waits for that'),
});

const byPerson = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.record(z.string(), z.object(shape).nullable().catch(null)).catch({});

const peopleSchema = z.object({
  participants: byPerson({ name: remark, role: remark, status: remark, avatar: remark }),
  human_states: byPerson({ status: remark, current_focus: remark, preferred_contact: remark }),
});

/** For editors. Swarm itself reads entry by entry, so that a bad one stops no other. */
export const humansFileSchema = peopleSchema.extend({
  task_requests: listOf(requestSchema),
  meeting_comments: listOf(commentEntrySchema),
});

export function peopleIn(file: Record<string, unknown>): Person[] {
  const { participants, human_states: states } = peopleSchema.parse(file);
  return unique([...Object.keys(participants), ...Object.keys(states)]).map((id) => {
    const [person, state] = [participants[id], states[id]];
    const unknown = { name: null, role: null, avatar: null, current_focus: null, preferred_contact: null };
    return { id, ...unknown, ...person, ...state, status: state?.status ?? person?.status ?? null };
  });
}
