// Vendors cache the start of a prompt. So a prompt starts with what is the same for all turns of its kind in a run.
import { paragraphs } from '../core/text.js';

const BOUNDARY = '\n\n# Your turn\n\n';

type Parts = Parameters<typeof paragraphs>;

export function withSharedPrefix(shared: Parts, own: Parts): string {
  return paragraphs(...shared) + BOUNDARY + paragraphs(...own);
}

/** Returns null if the text has no shared prefix. */
export function splitAtSharedPrefix(prompt: string): { shared: string; own: string } | null {
  const end = prompt.indexOf(BOUNDARY);
  return end > 0 ? { shared: prompt.slice(0, end), own: prompt.slice(end) } : null;
}
