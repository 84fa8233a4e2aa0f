// The format of .doc/humans.json. Keys that are not listed here belong to the person, and are left unchanged.
import * as z from 'zod';
import { writtenPriority } from '../core/scheduling/priority.js';
import { unique } from '../core/text.js';
import { keyword, lenientBoolean, listOf, nonEmptyText, orDefault, pathSchema } from '../core/validation/fields.js';
import type { Person } from '../core/views/people.js';

export const HUMANS_FILE = '.doc/humans.json';

/** An empty string is a field that was not filled in. */
const optional = <T extends z.ZodType>(schema: T) =>
  z
    .preprocess((value) => (typeof value === 'string' && value.trim() === '' ? null : value), schema.nullable())
    .default(null);
const text = optional(nonEmptyText);
const lenientText = text.catch(null);

const entry = {
  id: text.describe('Swarm adds an id if there is none'),
  from: text.describe('The id of a participant'),
  timestamp: lenientText,
  priority: optional(writtenPriority),
  content: text,
  status: optional(keyword(['pending', 'accepted', 'done', 'failed', 'rejected'])).describe(
    'Swarm processes the entries that are pending',
  ),
};

export const requestSchema = z.object({
  ...entry,
  title: text,
  target_files: listOf(pathSchema).describe('The files to lease'),
  suggested_agent: text.describe('The agent that gets the work if it is available'),
  follows: text.describe('The id of a run, or of its request, that this request revises'),
  urgent: orDefault(lenientBoolean, false).describe(
    'With high priority, the request interrupts the work that blocks it',
  ),
});

export const commentEntrySchema = z.object({
  ...entry,
  meeting_id: text.describe('The name or id of a meeting, or the id of a run or request'),
  type: lenientText.describe(
    '"approve" and "reject" decide on what a run waits for, "answer" answers its question, and "revise" asks for changes',
  ),
});

const byPerson = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.record(z.string(), z.object(shape).nullable().catch(null)).catch({});

const peopleSchema = z.object({
  participants: byPerson({ name: lenientText, role: lenientText, status: lenientText, avatar: lenientText }),
  human_states: byPerson({ status: lenientText, current_focus: lenientText, preferred_contact: lenientText }),
});

/** The schema for editors. Swarm itself validates each entry separately, so that an invalid entry blocks no other. */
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
