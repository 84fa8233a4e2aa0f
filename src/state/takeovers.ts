// How the service and a person's command hand a task's worktree to each other. Each file has one writer.
import * as z from 'zod';
import { parseJson } from '../core/json.js';
import { writeAtomically } from '../files/text-file.js';
import { isAlive, processIdentitySchema } from '../process/terminate.js';
import type { StateFolder } from './state-folder.js';

const openingSchema = z.object({
  id: z.string(),
  directory: z.string(),
  /** The overrides that a turn in this worktree gets. */
  env: z.record(z.string(), z.string()),
  agent: z.string().nullable(),
  session: z.string().nullable(),
  base: z.string(),
  conflicts: z.array(z.string()),
});
export type Opening = z.infer<typeof openingSchema>;

const visitSchema = z.object({
  id: z.string(),
  /** If all of these have ended, the terminal was closed. With none, only handing back ends the takeover. */
  processes: z.array(processIdentitySchema),
  isFinished: z.boolean(),
});
export type Visit = z.infer<typeof visitSchema>;

export class TakeoverFiles {
  constructor(
    private readonly state: StateFolder,
    private readonly run: string,
    private readonly task: string,
  ) {}

  /** The service writes this when the worktree is ready. */
  get opening(): Opening | undefined {
    return parseJson(openingSchema, this.state.read(...this.#path('opening')) ?? '');
  }

  get visit(): Visit | undefined {
    return parseJson(visitSchema, this.state.read(...this.#path('visit')) ?? '');
  }

  saveOpening(opening: Opening): Promise<void> {
    return writeAtomically(this.state.file(...this.#path('opening')), JSON.stringify(opening));
  }

  saveVisit(visit: Visit): Promise<void> {
    return writeAtomically(this.state.file(...this.#path('visit')), JSON.stringify(visit));
  }

  /** Null while the person is still at work. */
  endOf(id: string): 'finished' | 'closed' | null {
    // The processes are read first, because a command that has finished writes that down before it exits.
    const { processes = [] } = this.visit ?? {};
    const hasLeft = processes.length > 0 && !processes.some(isAlive);
    const { visit } = this;
    if (visit?.id !== id) return 'closed';
    return visit.isFinished ? 'finished' : hasLeft ? 'closed' : null;
  }

  #path(kind: string): string[] {
    return ['runs', this.run, 'takeovers', `${this.task}.${kind}.json`];
  }
}
