import { createHash } from 'node:crypto';
import type { Worktree } from './worktree.js';

/** The files from which package managers decide what to install. */
const MANIFESTS = [
  'package.json',
  '*.lock',
  '*.lockb',
  '*-lock.json',
  '*-lock.yaml',
  'npm-shrinkwrap.json',
  'requirements*.txt',
  'pyproject.toml',
  'setup.py',
  'setup.cfg',
  'Pipfile',
  'go.mod',
  'go.sum',
  'Cargo.toml',
  'Gemfile',
  'composer.json',
  'pom.xml',
  '*.gradle',
  '*.gradle.kts',
  '.gitmodules',
].map((name) => `:(glob)**/${name}`);

/**
 * Calls `runSetup` and returns its failure, unless setup has already succeeded here with the same commands and
 * manifests. Setup's output is not an agent's work: new files are ignored from then on, and tracked files are restored.
 */
export async function ensureSetUp<Failure>(
  worktree: Worktree,
  commit: string,
  commands: readonly string[],
  runSetup: () => Promise<Failure | null>,
): Promise<Failure | null> {
  if (commands.length === 0) return null;
  const manifests = await worktree.git(['ls-files', '--stage', '--', ...MANIFESTS]);
  const fingerprint = createHash('sha256').update(JSON.stringify(commands)).update(manifests).digest('hex');
  if (worktree.notes.setup?.fingerprint === fingerprint) return null;

  await worktree.noteIgnored({ setup: null });
  await worktree.removeNewFiles();
  const failure = await runSetup();
  if (failure) return failure;
  const outputs = await worktree.newFiles();
  // If the files are few, list each one, so that an agent's new file in the same folder is not ignored too.
  await worktree.noteIgnored({
    setup: { fingerprint, outputs: outputs.length > 200 ? await worktree.newFiles({ byFolder: true }) : outputs },
  });
  await worktree.resetFiles(commit);
  return null;
}
