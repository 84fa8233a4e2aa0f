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

const KIND_FOR = { discuss: 'discussion', plan: 'planning', review: 'review' } as const;
const BUILT_IN: readonly MeetingKind[] = ['planning', 'review', 'question'];

export interface MeetingDefinition {
  name: string;
  kind: MeetingKind;
  title: string | null;
  /** Roles, or ids of agents. Empty for the whole team. */
  attendees: string[];
  /** People and outside programs that the barrier waits for. */
  guests: string[];
  agenda: string[];
  /** Null for those of the consensus rules. */
  quorum: number | null;
  deadline: number | null;
}

const definitionSchema = section(
  mapping({
    purpose: orNull(keyword(['discuss', 'plan', 'review'])).describe('discuss, plan (gives tasks) or review'),
    title: orNull(nonEmptyText).describe('The heading of its minutes'),
    attendees: listOf(nameSchema).describe('Roles, or ids of agents; the whole team by default'),
    guests: listOf(nameSchema).describe('People and outside programs to wait for'),
    agenda: listOf(nonEmptyText).describe('What it must settle'),
    quorum: orNull(wholeNumber(1, 100)).describe('How many attendees and guests it needs'),
    deadline: orNull(duration).describe('How long it waits for them to arrive'),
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
  const usual = BUILT_IN.find((kind) => kind === name) ?? 'discussion';
  return { name, kind: purpose ? KIND_FOR[purpose] : usual, ...rest };
}

/** `seats` are the names of all roles and agents. */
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

export function givesTasks(kind: MeetingKind): boolean {
  return kind === 'planning' || kind === 'review';
}
