import * as z from 'zod';
import { parseJson } from '../../src/core/json.js';
import type { AgentSession } from '../../src/core/task/task.js';
import { writeAtomically } from '../../src/files/text-file.js';
import type { StateFolder } from '../../src/state/state-folder.js';

const sessionSchema = z.object({
  id: z.string(),
  usd: z.number(),
  input_tokens: z.number(),
  cached_input_tokens: z.number(),
  output_tokens: z.number(),
}) satisfies z.ZodType<AgentSession>;

const savedSchema = z.object({
  session: sessionSchema,
  /** The worktree in which it began. */
  folder: z.string(),
  /** The meeting at which it began, if it did. */
  meeting: z.string().optional(),
  /** Set where the file's name does not say whose it is. */
  agent: z.string().optional(),
});
type SavedSession = z.infer<typeof savedSchema>;

/** Remembers an agent's session in a run's folder, so that a later turn can continue it. */
export class SessionFile {
  constructor(
    private readonly state: StateFolder,
    private readonly path: readonly string[],
  ) {}

  read(): SavedSession | undefined {
    return parseJson(savedSchema, this.state.read(...this.path) ?? '');
  }

  /** Without the file, the later turn only starts a new conversation, so a failure to write is ignored. */
  async write(saved: SavedSession): Promise<void> {
    await writeAtomically(this.state.file(...this.path), JSON.stringify(saved)).catch(() => undefined);
  }

  remove(): void {
    this.state.remove(...this.path);
  }
}
