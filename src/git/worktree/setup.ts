// Runs `setup` no more often than a correct verdict needs. Installed dependencies are reused. Anything else that it
// creates may have been made from the sources, so it is made again for each check.
import { join } from 'node:path';
import { list } from '../../core/text.js';
import { restoreDependencies, scanDependencies } from './dependencies.js';
import { removeLeftovers } from './leftovers.js';
import { installsOwnSources, setupFingerprint } from './setup-inputs.js';
import { noteCreated, type Created } from './setup-outputs.js';
import type { Worktree } from './worktree.js';

const MAX_LISTED_OUTPUTS = 200;

interface Setup<Failure> {
  commit: string;
  commands: readonly string[];
  /** Changes with the versions of the user's tools. */
  toolchain: string;
  keep: readonly string[];
  /** Whether another task or check has used the worktree, and may have changed the dependencies. */
  isReused: boolean;
  /** A check gets newly built files, and sees what `setup` does to tracked files. */
  isCheck: boolean;
  run: (command: string) => Promise<Failure | null>;
  log: (text: string) => void;
}

/** Returns the first failure. Setup's output is not an agent's work: new files are ignored, and tracked files restored. */
export async function ensureSetUp<Failure>(worktree: Worktree, setup: Setup<Failure>): Promise<Failure | null> {
  const { commit, commands, keep } = setup;
  const earlier = worktree.notes.setup;
  if (commands.length === 0 && !earlier) return null;
  const fingerprint = await setupFingerprint(worktree, commands, setup.toolchain);
  let isValid = earlier?.fingerprint === fingerprint;
  if (earlier && isValid && setup.isReused) {
    isValid = await restoreDependencies(dependencyFolders(worktree, earlier.installed), earlier);
    if (!isValid) {
      setup.log(`setup runs again, because an earlier command changed ${list(earlier.installed) || 'its packages'}`);
    }
  }
  const first = !isValid ? 0 : setup.isCheck ? (earlier?.rebuildFrom ?? null) : null;
  if (first === null) return null;

  // If setup is interrupted, its next run starts from nothing.
  await worktree.noteIgnored({ setup: null });
  if (!isValid) await removeLeftovers(worktree, { keep, keepBuilt: false });
  if (commands.length === 0) return null;
  const created: Created = { installed: isValid ? [...(earlier?.installed ?? [])] : [], built: [], rebuildFrom: null };
  for (const [index, command] of [...commands.entries()].slice(first)) {
    const startedAt = Date.now();
    const failure = await setup.run(command);
    if (failure) return failure;
    await noteCreated(worktree, created, keep, startedAt);
    if (created.built.length > 0 || installsOwnSources(command)) created.rebuildFrom ??= index;
  }
  if (!isValid && setup.isCheck && created.built.length > 0) {
    setup.log(
      `setup writes ${list(created.built, 3)}, so it runs before every check. If that does not depend on the sources, list it under \`keep\`.`,
    );
  }

  const files = await worktree.newFiles();
  // If the files are few, list each one, so that an agent's new file in the same folder is not ignored too.
  const outputs = files.length > MAX_LISTED_OUTPUTS ? await worktree.newFiles({ byFolder: true }) : files;
  const { digest, caches: ownCaches } = await scanDependencies(dependencyFolders(worktree, created.installed));
  await worktree.noteIgnored({ setup: { fingerprint, outputs, digest, ownCaches, ...created } });
  if (!setup.isCheck) await worktree.resetFiles(commit);
  return null;
}

function dependencyFolders(worktree: Worktree, installed: readonly string[]): string[] {
  return [...installed.map((path) => join(worktree.path, path)), worktree.siblingPath('venv')];
}
