import type { PlanTask } from '../plan/schema.js';

/** Where somebody stands on the draft of a meeting that could not agree. */
export interface Position {
  who: string;
  stance: 'for' | 'against';
  /** That of an agent's role; 0 for a person, who is never outweighed. */
  weight: number;
  comment: string;
  evidence: string;
  would_settle: string;
}

/** What a run is waiting for a person to do. */
export interface Need {
  /** Tells one wait from the next, so that an answer cannot settle a question that its author has not seen. */
  id: string;
  kind: 'approval' | 'decision' | 'arrival' | 'budget' | 'disk';
  question: string;
  /** The draft that would go ahead. */
  proposal: string | null;
  positions: Position[];
  /** The tasks that would start, and the file in which they can be edited first. */
  plan: PlanTask[];
  plan_file: string | null;
  /** Those who have not arrived. */
  guests: string[];
}

export function needFor(need: Pick<Need, 'id' | 'kind' | 'question'> & Partial<Need>): Need {
  return { proposal: null, positions: [], plan: [], plan_file: null, guests: [], ...need };
}
