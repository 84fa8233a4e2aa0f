// Whether the comments that people made on a run have reached an agent.
import * as z from 'zod';
import type { RunState } from './state.js';

export const commentViewSchema = z.object({
  id: z.string(),
  from: z.string(),
  content: z.string(),
  at: z.string(),
  status: z
    .enum(['pending', 'heard', 'unheard'])
    .describe('A comment is `unheard` if the run ended before any agent saw it'),
  heard_by: z.array(z.string()).describe('The ids of the meetings and tasks whose agents saw it'),
});
export type CommentView = z.infer<typeof commentViewSchema>;

export function viewOfComments({ comments, heardAtMeetings, tasks, endedAt }: RunState): CommentView[] {
  // An earlier release did not record who saw a comment.
  if (!heardAtMeetings) return [];
  const listeners = [...heardAtMeetings, ...tasks.map(({ id, progress }) => ({ id, heard: progress.heard ?? [] }))];
  return comments.map(({ id, from, content, at }) => {
    const heardBy = listeners.filter(({ heard }) => heard.includes(id)).map((listener) => listener.id);
    const status = heardBy.length > 0 ? 'heard' : endedAt === null ? 'pending' : 'unheard';
    return { id, from, content, at: new Date(at).toISOString(), status, heard_by: heardBy };
  });
}

/** Adds what a task that is still at work has heard. */
export function withListener(comments: readonly CommentView[], task: string, heard: readonly string[]): CommentView[] {
  return comments.map((comment) =>
    heard.includes(comment.id) ? { ...comment, status: 'heard', heard_by: [...comment.heard_by, task] } : comment,
  );
}

/** The reason for a decision reaches the next agents as a comment does. */
export function keepAsComment(run: RunState, { from, reason }: { from: string; reason: string }, now: number): void {
  if (reason !== '') run.comments.push({ id: `decision-${now}`, from, content: reason, blocking: false, at: now });
}
