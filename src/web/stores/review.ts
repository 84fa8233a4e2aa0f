// The comments on lines that the user has written and not yet sent. They survive a reload and a closed tab.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';

/** The quote is part of a line's identity, because a task's diff and its run's diff can number lines differently. */
export interface Line {
  path: string;
  side: 'old' | 'new';
  line: number;
  quote: string;
}

export interface LineDraft extends Line {
  content: string;
}

const NONE: LineDraft[] = [];

const useReviews = create<Partial<Record<string, LineDraft[]>>>()(persist(() => ({}), { name: 'swarm.reviews' }));
// Otherwise one tab would overwrite the comments of another.
addEventListener('storage', () => void useReviews.persist.rehydrate());

export function keyOfLine({ path, side, line, quote }: Line): string {
  return JSON.stringify([path, side, line, quote]);
}

export function useLineDrafts(run: string): LineDraft[] {
  return useReviews((reviews) => reviews[run] ?? NONE);
}

export function isWritten({ content }: LineDraft): boolean {
  return content.trim() !== '';
}

/** Without `content`, this opens an empty draft unless the line has one. */
export function saveLineDraft(run: string, line: Line, content?: string): void {
  const drafts = useReviews.getState()[run] ?? NONE;
  const index = drafts.findIndex((draft) => keyOfLine(draft) === keyOfLine(line));
  if (index < 0) useReviews.setState({ [run]: [...drafts, { ...line, content: content ?? '' }] });
  else if (content !== undefined) useReviews.setState({ [run]: drafts.with(index, { ...line, content }) });
}

export function removeLineDrafts(run: string, lines: readonly Line[]): void {
  const keys = new Set(lines.map(keyOfLine));
  useReviews.setState((reviews) => ({ [run]: reviews[run]?.filter((draft) => !keys.has(keyOfLine(draft))) }));
}
