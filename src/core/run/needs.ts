import type { Estimate } from '../budget/estimate.js';
import type { PlanTask } from '../plan/schema.js';

/** An agent's or person's position on the draft of a meeting that could not agree. */
export interface Position {
  who: string;
  stance: 'for' | 'against';
  /** The weight of the agent's role. It is 0 for a person, whose objection can never be outweighed. */
  weight: number;
  comment: string;
  evidence: string;
  would_settle: string;
}

/** What a run is waiting for a person to do. */
export interface Need {
  /** Identifies this wait, so that an answer cannot apply to a later question that the person has not seen. */
  id: string;
  kind: 'approval' | 'decision' | 'arrival' | 'budget' | 'disk' | 'question';
  question: string;
  /** The draft that would be adopted. */
  proposal: string | null;
  positions: Position[];
  /** The tasks that would start, and the file in which they can be edited first. */
  plan: PlanTask[];
  plan_file: string | null;
  /** What `plan` will cost. */
  estimate: Estimate | null;
  /** The guests who have not arrived. */
  guests: string[];
  /** The task whose agent asks the question, and the time at which it goes on without an answer. */
  task?: string;
  until?: string;
}

export function needFor(need: Pick<Need, 'id' | 'kind' | 'question'> & Partial<Need>): Need {
  return { proposal: null, positions: [], plan: [], plan_file: null, estimate: null, guests: [], ...need };
}
