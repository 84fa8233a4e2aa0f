// What the result of `setup` depends on. It runs again when any of this changes.
import { createHash } from 'node:crypto';
import { pathProblem } from '../../core/paths/normalize.js';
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
  '.npmrc',
  '.yarnrc*',
  'pnpm-workspace.yaml',
  'requirements/*.txt',
  'constraints*.txt',
  'environment.yml',
  '*.gemspec',
  '*.prisma',
  'patches/**',
  '.nvmrc',
  '.*-version',
  '.tool-versions',
].map((name) => `:(glob)**/${name}`);

const TASK_RUNNERS = new Map([
  ['make', '[Mm]akefile'],
  ['just', '[Jj]ustfile'],
]);

export async function setupFingerprint(
  worktree: Worktree,
  commands: readonly string[],
  toolchain: string,
): Promise<string> {
  // Any word of a command may be a script that it runs, or a file that it copies.
  const words = commands.flatMap((command) => command.match(/[\w@./-]+/g) ?? []);
  const named = words.flatMap((word, index) => {
    const isPath =
      /\w/.test(word) && pathProblem(word) === null && !['cd', '--prefix', '-C', '-e'].includes(words[index - 1] ?? '');
    return TASK_RUNNERS.get(word) ?? (isPath ? `:(literal)${word}` : []);
  });
  const files = await worktree.git(['ls-files', '--stage', '--', ...MANIFESTS, ...named]);
  const inputs = [commands, toolchain, worktree.notes.submodules, files];
  return createHash('sha256').update(JSON.stringify(inputs)).digest('hex');
}

/** `pip install .` copies the project's sources into a dependency folder. With `-e`, it only points to them. */
export function installsOwnSources(command: string): boolean {
  const [, args = ''] = /\bpip3? install\b([^;&|]*)/.exec(command) ?? [];
  return (
    /(?<!-e|--editable)\s['"]?\.(\/[\w/-]*)?(\[[^\]]*\])?['"]?(\s|$)/.test(args) || /setup\.py install/.test(command)
  );
}
