// What Swarm knows about a worktree. It is stored beside the folder, so it survives a crash.
import * as z from 'zod';

const paths = z.array(z.string()).default([]);

const setupSchema = z.object({
  fingerprint: z.string(),
  /** The files that `setup` created and that git does not ignore. */
  outputs: z.array(z.string()),
  /** The dependency folders that `setup` created. */
  installed: paths,
  /** Changes when anything in `installed` changes. */
  digest: z.string().default(''),
  /** The caches that `setup` created inside `installed`. */
  ownCaches: paths,
  /** Everything else that `setup` created. It may have been made from the sources. */
  built: paths,
  /** The index of the first command that built something; null if none did. */
  rebuildFrom: z.number().nullable().default(null),
});
export type SetupNotes = z.infer<typeof setupSchema>;

const turnSchema = z.object({
  base: z.string(),
  ref: z.string(),
  /** The paths and patterns that the task declares, and its text. They say which files it names. */
  declared: paths,
  text: z.string().default(''),
  directory: z.string().default(''),
  /** What the checks are known to create. An agent that runs them has not written these files. */
  generated: paths,
  /** The folder that keeps files which are too large for git. */
  largeFiles: z.string().nullable().default(null),
});
export type UnsavedTurn = z.infer<typeof turnSchema>;

const heldBackSchema = z.object({
  path: z.string(),
  why: z.enum(['dependencies', 'large', 'link', 'ignored', 'submodule']),
  /** The ref or the file that has it now; null if it was not kept. */
  keptIn: z.string().nullable(),
});
export type HeldBack = z.infer<typeof heldBackSchema>;

const submoduleSchema = z.object({ path: z.string(), commit: z.string(), isPresent: z.boolean() });
export type Submodule = z.infer<typeof submoduleSchema>;

export const notesSchema = z.object({
  /** The last successful `setup`. */
  setup: setupSchema.nullable().default(null),
  /** The files that were copied from the user's checkout. */
  carried: paths,
  /** The files that an agent will leave behind if it runs the checks. */
  checkOutputs: paths,
  /** Cargo's build scripts, as they were when its cache was last used. */
  buildScripts: z.string().default(''),
  submodules: z.array(submoduleSchema).default([]),
  /** The ref of the task that last worked here, and what was held back from that task's work. */
  task: z.string().nullable().default(null),
  heldBack: z.array(heldBackSchema).default([]),
  /** Set from the start of an agent's turn until its work is saved. */
  unsaved: turnSchema.nullable().default(null),
});
export type Notes = z.infer<typeof notesSchema>;
