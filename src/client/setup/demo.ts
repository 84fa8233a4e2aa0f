import { cp, mkdir, mkdtemp, readdir, readFile, realpath } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { scaffold } from '../../config/scaffold.js';
import { SETTINGS_FILE, settingsFrom } from '../../config/settings-files.js';
import { UserError } from '../../core/errors.js';
import { packagePath } from '../../files/package-path.js';
import { git } from '../../git/command.js';
import { FALLBACK_IDENTITY } from '../../git/repository.js';
import { installedTeam } from './default-team.js';

const EXAMPLE = packagePath('examples/demo');

export interface Demo {
  repository: string;
  request: string;
}

/** Copies the example project to a new git repository, together with its scripted agents unless `live` is set. */
export async function createDemo({
  directory,
  live = false,
}: { directory?: string; live?: boolean } = {}): Promise<Demo> {
  if (live && (await installedTeam(settingsFrom(''))).length === 0) {
    throw new UserError(
      'No agent found for --live. `swarm doctor` says how to add one. Or leave out --live to use scripted agents.',
    );
  }
  const repository = await realpath(
    directory ? await emptyFolder(directory) : await mkdtemp(join(tmpdir(), 'swarm-demo-')),
  );
  await cp(join(EXAMPLE, 'project'), repository, { recursive: true });
  if (!live) {
    await cp(join(EXAMPLE, 'agents'), join(repository, 'scripted-agents'), { recursive: true });
    await cp(join(EXAMPLE, 'swarm.yaml'), join(repository, SETTINGS_FILE));
  }

  await scaffold(repository);

  const options = { cwd: repository, config: { ...FALLBACK_IDENTITY, 'commit.gpgSign': 'false' } };
  await git(['init', '--quiet', '--initial-branch=main'], options);
  await git(['add', '--all'], { ...options, config: { 'core.excludesFile': '/dev/null' } });
  await git(['commit', '--quiet', '--message', 'Start the example project'], options);
  return { repository, request: (await readFile(join(EXAMPLE, 'request.txt'), 'utf8')).trim() };
}

async function emptyFolder(directory: string): Promise<string> {
  const path = resolve(directory);
  const isEmpty = await mkdir(path, { recursive: true }).then(
    async () => (await readdir(path)).length === 0,
    () => false,
  );
  if (!isEmpty) throw new UserError(`The demo needs a new or empty folder, and ${path} is not one.`);
  return path;
}
