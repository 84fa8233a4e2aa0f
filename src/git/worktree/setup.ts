// Runs `setup` no more often than a correct verdict needs. Installed dependencies are reused. Anything else that it
// creates may have been made from the sources, so it is made again for each check.
import { lstat, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isScratch, mayBeInstalled } from '../../core/paths/generated.js';
import { contains } from '../../core/paths/overlap.js';
import { list } from '../../core/text.js';
import { splitOnNul } from '../command.js';
import { isDependencyFolder, restoreDependencies, scanDependencies } from './dependencies.js';
import { removeLeftovers, untrackedEntries } from './leftovers.js';
import type { SetupNotes } from './notes.js';
import { installsOwnSources, setupFingerprint } from './setup-inputs.js';
import type { Worktree } from './worktree.js';

const MAX_LISTED_OUTPUTS = 200;
const MAX_NESTING = 3;
/** Installing may rewrite a lock file, which is no build step. */
const LOCK_FILE = /([.-]lock(b|\.json|\.yaml)?|shrinkwrap\.json|go\.sum)$/;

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

type Created = Pick<SetupNotes, 'installed' | 'built' | 'rebuildFrom'>;

/** Returns the first failure. Setup's output is not an agent's work: new files are ignored, and tracked files restored. */
export async function ensureSetUp<Failure>(worktree: Worktree, setup: Setup<Failure>): Promise<Failure | null> {
  const { commit, commands, keep } = setup;
  const earlier = worktree.notes.setup;
  if (commands.length === 0 && !earlier) return null;
  const fingerprint = await setupFingerprint(worktree, commands, setup.toolchain);
  let isValid = earlier?.fingerprint === fingerprint;
  if (earlier && isValid && setup.isReused) {
    isValid = await restoreDependencies(dependencyFolders(worktree, earlier.installed), earlier);
    if (!isValid)
      setup.log(`setup runs again, because an earlier command changed ${list(earlier.installed) || 'its packages'}`);
  }
  const first = !isValid ? 0 : setup.isCheck ? (earlier?.rebuildFrom ?? null) : null;
  if (first === null) return null;

  // If setup is interrupted, its next run starts from nothing.
  await worktree.noteIgnored({ setup: null });
  if (!isValid) await removeLeftovers(worktree, { keep, keepBuilt: false });
  if (commands.length === 0) return null;
  const created: Created = { installed: isValid ? [...(earlier?.installed ?? [])] : [], built: [], rebuildFrom: null };
  for (const [index, command] of [...commands.entries()].slice(first)) {
    const failure = await setup.run(command);
    if (failure) return failure;
    await noteCreated(worktree, created, keep);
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

async function noteCreated(worktree: Worktree, created: Created, keep: readonly string[]): Promise<void> {
  const known = new Set([...created.installed, ...created.built, ...worktree.notes.carried]);

  async function sort(path: string, depth: number): Promise<Pick<Created, 'installed' | 'built'>> {
    const nothing = { installed: [], built: [] };
    if (known.has(path) || isScratch(path) || keep.some((pattern) => contains(pattern, path))) return nothing;
    const absolute = join(worktree.path, path);
    const stats = await lstat(absolute);
    // A blank file only marks that a step is done.
    const isMarker = stats.isFile() && stats.size <= 2 && (await readFile(absolute, 'utf8')).trim() === '';
    const isInstalled = isMarker || mayBeInstalled(path) || isDependencyFolder(worktree.path, path);
    if (isInstalled && (depth === 0 || !isMarker)) return { installed: [path], built: [] };
    const names = stats.isDirectory() && depth < MAX_NESTING ? await readdir(absolute) : [];
    const parts = [];
    for (const name of names) {
      const part = await sort(`${path}/${name}`, depth + 1);
      if (part.built.length > 0) return { installed: [], built: [path] };
      parts.push(...part.installed);
    }
    return names.length > 0 ? { installed: parts, built: [] } : { installed: [], built: [path] };
  }

  for (const entry of await untrackedEntries(worktree)) {
    const { installed, built } = await sort(entry, 0);
    created.installed.push(...installed);
    created.built.push(...built);
  }
  const rewritten = splitOnNul(await worktree.git(['diff', '-z', '--name-only', '--ignore-submodules']));
  created.built.push(...rewritten.filter((path) => !known.has(path) && !LOCK_FILE.test(path)));
}
