import type { MeetingBrief } from '../core/meeting/record.js';

/**
 * Replaces the ids with which agents sign their text, each by a letter of its own, so that "x does this and y does that"
 * keeps its meaning. An id that is a plain word stays, because it may be prose.
 */
export function anonymizer({ attendees }: MeetingBrief): (text: string) => string {
  const ids = attendees.map(({ agent }) => agent).filter((id) => /[\d_-]/.test(id) && /\p{L}/u.test(id));
  if (ids.length === 0) return (text) => text;
  const signature = new RegExp(String.raw`(?<![\w/.-])(${ids.join('|').replaceAll('.', '\\.')})(?![\w/-]|\.\w)`, 'g');
  // Letters are given in order of appearance, so that they do not follow the list of attendees.
  const seen: string[] = [];
  return (text) =>
    text.replace(signature, (id) => {
      if (!seen.includes(id)) seen.push(id);
      return `attendee ${(seen.indexOf(id) + 10).toString(36).toUpperCase()}`;
    });
}
