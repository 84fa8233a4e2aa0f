// Comments that are addressed to a meeting by its name or id. A comment stays pending until a meeting that received it
// reaches an outcome.
import * as z from 'zod';
import { isMeetingId } from '../ids.js';
import { commentSchema, type Comment } from './record.js';

const MAX_SETTLED = 200;

export const openMeetingSchema = z.object({ workflow: z.string(), id: z.string(), name: z.string(), run: z.string() });
export type OpenMeeting = z.infer<typeof openMeetingSchema>;

export const addressedCommentSchema = z.object({ to: z.string(), comment: commentSchema });
export type AddressedComment = z.infer<typeof addressedCommentSchema>;

/** Sent when a meeting ends. `heard` has the ids of the comments that the meeting considered. */
export const meetingClosedSchema = z.object({
  id: z.string(),
  heard: z.array(z.string()),
  minutes: z.string().nullable(),
});

export interface PendingComments {
  open: OpenMeeting[];
  waiting: AddressedComment[];
  /**
   * Comments that are no longer pending. `heard` is false if the meeting that a comment named by id ended without
   * considering it.
   */
  settled: { comment: string; heard: boolean; meeting: string; minutes: string | null }[];
}

export function isAddressedTo(to: string, { id, name }: Pick<OpenMeeting, 'id' | 'name'>): boolean {
  return [id, name].some((each) => each.toLowerCase() === to.toLowerCase());
}

/** Returns the open meetings to which the comment must be forwarded. */
export function addComment(pending: PendingComments, addressed: AddressedComment): OpenMeeting[] {
  const { id } = addressed.comment;
  if (
    pending.waiting.some(({ comment }) => comment.id === id) ||
    pending.settled.some(({ comment }) => comment === id)
  ) {
    return [];
  }
  pending.waiting.push(addressed);
  const meetings = pending.open.filter((meeting) => isAddressedTo(addressed.to, meeting));
  if (meetings.length === 0 && isMeetingId(addressed.to)) {
    closeMeeting(pending, { id: addressed.to, heard: [], minutes: null });
  }
  return meetings;
}

/** Returns the pending comments for this meeting. */
export function openMeeting(pending: PendingComments, meeting: OpenMeeting): Comment[] {
  pending.open.push(meeting);
  return pending.waiting.filter(({ to }) => isAddressedTo(to, meeting)).map(({ comment }) => comment);
}

export function closeMeeting(
  pending: PendingComments,
  { id, heard, minutes }: z.infer<typeof meetingClosedSchema>,
): void {
  const ended = pending.waiting.filter(
    ({ to, comment }) => heard.includes(comment.id) || to.toLowerCase() === id.toLowerCase(),
  );
  const settled = ended.map(({ comment }) => ({
    comment: comment.id,
    heard: heard.includes(comment.id),
    meeting: id,
    minutes,
  }));
  pending.open = pending.open.filter((meeting) => meeting.id !== id);
  pending.waiting = pending.waiting.filter((addressed) => !ended.includes(addressed));
  pending.settled = [...pending.settled, ...settled].slice(-MAX_SETTLED);
}
