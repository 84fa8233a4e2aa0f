// Reads the agents' settings files from a folder or from a commit.
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UserError } from '../../core/errors.js';
import { gitBytes, splitOnNul } from '../../git/command.js';
import { isRegularFile } from '../../git/objects.js';
import type { Repository } from '../../git/repository.js';
import { isWithin } from '../../files/walk.js';
import type { SettingsPlace } from './catalogue.js';

/** A symbolic link can lead to the whole disk. */
const MAX_ENTRIES = 20_000;
/** Running a hook or a plugin creates these. */
const GENERATED = ['node_modules', '__pycache__', '.DS_Store'];

export interface SettingsFile {
  path: string;
  place: SettingsPlace;
  content: Buffer;
  /** A symbolic link has led out of the folder, perhaps to a secret. */
  isOutside?: boolean;
}

/** Follows symbolic links, as the CLIs do. */
export function settingsFilesIn(folder: string, places: readonly SettingsPlace[]): SettingsFile[] {
  return places.flatMap((place) =>
    filesAt(folder, place)
      .filter(({ path }) => belongsTo(place, path))
      .map(({ path, real }) => ({
        ...{ path, place, content: readFileSync(real) },
        isOutside: !isWithin(realpathSync(folder), real),
      })),
  );
}

/** Symbolic links and submodules are left out. What they hold is found in the worktree, before a turn starts. */
export async function settingsFilesAt(
  repository: Repository,
  revision: string,
  places: readonly SettingsPlace[],
): Promise<SettingsFile[]> {
  const paths = places.map(({ path }) => path);
  // This lists nothing if the revision does not exist yet.
  const { stdout } = await repository.tryGit(['ls-tree', '-r', '-z', revision, '--', ...paths]);
  const files: SettingsFile[] = [];
  for (const entry of splitOnNul(stdout)) {
    const [, mode = '', object = '', path = ''] = /^(\d+) \w+ (\w+)\t(.*)$/s.exec(entry) ?? [];
    for (const place of places.filter((each) => isRegularFile(mode) && belongsTo(each, path))) {
      files.push({ path, place, content: await gitBytes(['cat-file', 'blob', object], repository.root, '') });
    }
  }
  return files;
}

function belongsTo(place: SettingsPlace, path: string): boolean {
  if (place.isFile) return path === place.path;
  const isGenerated = path.split('/').some((name) => GENERATED.includes(name));
  return isWithin(place.path, path) && !isGenerated && (place.names?.test(basename(path)) ?? true);
}

function filesAt(folder: string, { path: start, isFile }: SettingsPlace): { path: string; real: string }[] {
  const files = [];
  const visited = new Set<string>();
  const paths = [start];
  for (const path of paths) {
    if (paths.length > MAX_ENTRIES) {
      throw new UserError(`${join(folder, start)} has too many files for Swarm to check which of them run code.`);
    }
    const real = realPathOf(join(folder, path));
    const found = real === null ? undefined : statSync(real, { throwIfNoEntry: false });
    if (real === null || !found) continue;
    if (found.isFile()) files.push({ path, real });
    else if (found.isDirectory() && !isFile && !visited.has(real)) {
      visited.add(real);
      for (const name of readdirSync(real).sort()) if (!GENERATED.includes(name)) paths.push(`${path}/${name}`);
    }
  }
  return files;
}

/** Null if the path leads nowhere, in which case no CLI can read it either. */
function realPathOf(path: string): string | null {
  try {
    return realpathSync(path);
  } catch {
    return null;
  }
}
