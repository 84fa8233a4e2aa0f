// Comments for a meeting by its name or id. Each stays here until a meeting that has heard it comes to an outcome.
import * as z from 'zod';
import { isMeetingId } from '../ids.js';
import { commentSchema, type Comment } from './record.js';

const SETTLED_KEPT = 200;

export const openMeetingSchema = z.object({ workflow: z.string(), id: z.string(), name: z.string(), run: z.string() });
export type OpenMeeting = z.infer<typeof openMeetingSchema>;

export const noticeSchema = z.object({ to: z.string(), comment: commentSchema });
export type Notice = z.infer<typeof noticeSchema>;

export const closingSchema = z.object({ id: z.string(), heard: z.array(z.string()), minutes: z.string().nullable() });

export interface Noticeboard {
  open: OpenMeeting[];
  waiting: Notice[];
  /** `heard` is false for a comment whose one meeting ended without it. */
  settled: { comment: string; heard: boolean; meeting: string; minutes: string | null }[];
}

export function isFor(to: string, { id, name }: Pick<OpenMeeting, 'id' | 'name'>): boolean {
  return [id, name].some((each) => each.toLowerCase() === to.toLowerCase());
}

/** Returns the open meetings to which it must be passed on. */
export function pinNotice(board: Noticeboard, notice: Notice): OpenMeeting[] {
  const { id } = notice.comment;
  if (board.waiting.some(({ comment }) => comment.id === id) || board.settled.some(({ comment }) => comment === id)) {
    return [];
  }
  board.waiting.push(notice);
  const meetings = board.open.filter((meeting) => isFor(notice.to, meeting));
  if (meetings.length === 0 && isMeetingId(notice.to)) closeMeeting(board, { id: notice.to, heard: [], minutes: null });
  return meetings;
}

/** Returns the comments that have been waiting for it. */
export function openMeeting(board: Noticeboard, meeting: OpenMeeting): Comment[] {
  board.open.push(meeting);
  return board.waiting.filter(({ to }) => isFor(to, meeting)).map(({ comment }) => comment);
}

export function closeMeeting(board: Noticeboard, { id, heard, minutes }: z.infer<typeof closingSchema>): void {
  const ended = board.waiting.filter(
    ({ to, comment }) => heard.includes(comment.id) || to.toLowerCase() === id.toLowerCase(),
  );
  const settled = ended.map(({ comment }) => ({
    comment: comment.id,
    heard: heard.includes(comment.id),
    meeting: id,
    minutes,
  }));
  board.open = board.open.filter((meeting) => meeting.id !== id);
  board.waiting = board.waiting.filter((notice) => !ended.includes(notice));
  board.settled = [...board.settled, ...settled].slice(-SETTLED_KEPT);
}
