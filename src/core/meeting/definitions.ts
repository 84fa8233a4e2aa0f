// The format of .doc/workflow/meeting_definitions.yaml.
import * as z from 'zod';
import type { Problem } from '../errors.js';
import { unique } from '../text.js';
import {
  duration,
  formatVersion,
  keyword,
  listOf,
  mapping,
  nameSchema,
  nonEmptyText,
  orNull,
  section,
  wholeNumber,
} from '../validation/fields.js';
import { unknownName } from '../validation/suggest.js';

const KIND_BY_PURPOSE = { discuss: 'discussion', plan: 'planning', review: 'review' } as const;
const BUILT_IN: readonly MeetingKind[] = ['planning', 'review', 'question'];

export interface MeetingDefinition {
  name: string;
  kind: MeetingKind;
  title: string | null;
  /** Roles, or ids of agents. Empty for the whole team. */
  attendees: string[];
  /** People and external programs that the meeting waits for before it starts. */
  guests: string[];
  agenda: string[];
  /** If `quorum` or `deadline` is null, the value from the consensus rules applies. */
  quorum: number | null;
  deadline: number | null;
}

const definitionSchema = section(
  mapping({
    purpose: orNull(keyword(['discuss', 'plan', 'review'])).describe('discuss, plan (produces tasks) or review'),
    title: orNull(nonEmptyText).describe('The heading of the minutes'),
    attendees: listOf(nameSchema).describe('Roles, or ids of agents; the whole team by default'),
    guests: listOf(nameSchema).describe('People and external programs to wait for'),
    agenda: listOf(nonEmptyText).describe('What the meeting must decide'),
    quorum: orNull(wholeNumber(1, 100)).describe('How many attendees and guests the meeting needs'),
    deadline: orNull(duration).describe('How long the meeting waits for attendees and guests to arrive'),
  }),
);

export const meetingsFileSchema = section(
  mapping({ version: formatVersion, meetings: section(z.record(nameSchema, definitionSchema)) }),
);
export type MeetingsFile = z.infer<typeof meetingsFileSchema>;

export function meetingNames({ meetings }: MeetingsFile): string[] {
  return unique([...BUILT_IN, ...Object.keys(meetings)]);
}

export function meetingNamed(name: string, { meetings }: MeetingsFile): MeetingDefinition {
  const { purpose, ...rest } =
    Object.entries(meetings).find(([key]) => key === name)?.[1] ?? definitionSchema.parse({});
  const defaultKind = BUILT_IN.find((kind) => kind === name) ?? 'discussion';
  return { name, kind: purpose ? KIND_BY_PURPOSE[purpose] : defaultKind, ...rest };
}

/** `knownNames` are the names of all roles and agents. */
export function meetingProblems({ meetings }: MeetingsFile, knownNames: readonly string[]): Problem[] {
  const isKnown = (name: string) => knownNames.includes(name) || knownNames.includes(name.toLowerCase());
  return Object.entries(meetings).flatMap(([name, { attendees, guests, purpose }]) => {
    const at = (message: string, ...keys: PropertyKey[]) => ({ path: ['meetings', name, ...keys], message });
    return [
      ...(name === 'question' && purpose
        ? [at('this is the meeting of `swarm meet`, whose purpose is fixed', 'purpose')]
        : []),
      ...attendees.flatMap((attendee, index) =>
        isKnown(attendee) ? [] : at(unknownName('role or agent', attendee, knownNames), 'attendees', index),
      ),
      ...guests.flatMap((guest, index) =>
        knownNames.includes(guest)
          ? at(`"${guest}" is a role or agent, and belongs in "attendees"`, 'guests', index)
          : [],
      ),
    ];
  });
}

export type MeetingKind = 'planning' | 'review' | 'discussion' | 'question';

export function producesTasks(kind: MeetingKind): boolean {
  return kind === 'planning' || kind === 'review';
}
