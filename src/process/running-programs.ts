// Recognizes the processes of a supervised program on a system that hides their environment, and with it their tag.
import { mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { parseJson } from '../core/json.js';
import type { ProcessInfo } from './table.js';
import { taggedNiceness } from './tags.js';
import { pidsWorkingIn } from './working-folders.js';

/** `ps` gives start times in whole seconds, and a program starts a moment before it is recorded. */
const START_TOLERANCE_MS = 2000;
const INIT_PID = 1;

const programSchema = z.object({
  /** The program leads the process group with this number. */
  pid: z.number(),
  recordedAt: z.number(),
  folder: z.string(),
  niceness: z.number(),
});
type Program = z.infer<typeof programSchema>;

interface Tracked {
  recognize: (candidates: readonly ProcessInfo[]) => ProcessInfo[];
  /** Call this when the processes have ended. */
  forget: () => void;
}

/** Keeps a file for each program that is running, so that its processes can be found after a crash. */
export class RunningPrograms {
  constructor(private readonly recordFolder: string | undefined) {}

  add(pid: number, cwd: string): Tracked {
    const niceness = taggedNiceness();
    if (niceness === null) return track([], []);
    const program = { pid, recordedAt: Date.now(), folder: orElse(cwd, () => realpathSync.native(cwd)), niceness };
    const { recordFolder } = this;
    if (recordFolder === undefined) return track([program], []);
    const file = join(recordFolder, crypto.randomUUID());
    // A full disk must not leave a program that has already started without supervision.
    orElse(undefined, () => {
      mkdirSync(recordFolder, { recursive: true, mode: 0o700 });
      writeFileSync(file, JSON.stringify(program));
    });
    return track([program], [file]);
  }

  /** The programs that this or an earlier supervisor has started, and has not seen end. */
  recorded(): Tracked {
    const { recordFolder: folder } = this;
    const files = folder === undefined ? [] : orElse([], () => readdirSync(folder).map((name) => join(folder, name)));
    const texts = files.map((file) => orElse('', () => readFileSync(file, 'utf8')));
    return track(
      texts.flatMap((text) => parseJson(programSchema, text) ?? []),
      files,
    );
  }
}

function track(programs: readonly Program[], files: readonly string[]): Tracked {
  return {
    recognize: (candidates) => programs.flatMap((program) => processesOf(program, candidates)),
    forget() {
      for (const file of files) orElse(undefined, () => rmSync(file));
    },
  };
}

/**
 * No single sign shows that a process is Swarm's: a person may work in a worktree, and pids are reused. A process must
 * have the program's nice value and be no older than the program. It must also be the program itself, or be an orphan
 * without a terminal that works in the program's folder, or share a process group with one of those.
 */
function processesOf(program: Program, candidates: readonly ProcessInfo[]): ProcessInfo[] {
  const { pid, recordedAt, folder, niceness } = program;
  const tagged = candidates.filter(
    (each) => each.niceness === niceness && each.started >= recordedAt - START_TOLERANCE_MS,
  );
  const orphans = tagged.filter(({ parent, hasTerminal }) => parent === INIT_PID && !hasTerminal);
  const inFolder = pidsWorkingIn(
    folder,
    orphans.map((each) => each.pid),
  );
  const isProgram = (each: ProcessInfo) => each.pid === pid && each.started <= recordedAt + START_TOLERANCE_MS;
  const groups = tagged.filter((each) => isProgram(each) || inFolder.includes(each.pid)).map(({ group }) => group);
  return tagged.filter(({ group }) => groups.includes(group));
}

function orElse<T>(fallback: T, action: () => T): T {
  try {
    return action();
  } catch {
    return fallback;
  }
}
