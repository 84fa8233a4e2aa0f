import type { Conversation } from '../../../core/views/meeting-schemas.js';

/** The round during which a comment was made. It is 0 for one that came before the blind drafts were in. */
export function roundOfComment(
  { round: roundsEnded, at }: Pick<Conversation['comments'][number], 'round' | 'at'>,
  { drafts, discussion }: { drafts: readonly { at: string }[]; discussion: readonly unknown[] },
): number {
  if (roundsEnded === 0 && drafts.some((draft) => draft.at > at)) return 0;
  return Math.min(roundsEnded + 1, discussion.length);
}
