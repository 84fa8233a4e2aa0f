// Installs Swarm as the README says, for `npm run test:real`. Installing needs the network, which the tests lack.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from './steps.js';

/**
 * Installs the tarball into the npm prefix `folder/global`, and the git URL into the project `folder/project`.
 * @param {string} folder
 */
export function installCopies(folder) {
  console.error('Installing Swarm from a tarball and from a git URL…');
  const source = join(folder, 'source');
  mkdirSync(source, { recursive: true });
  /** @param {string[]} args */
  const install = (...args) =>
    output(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error', ...args);

  const tarball = output(root, 'npm', 'pack', '--silent', '--pack-destination', folder).trim();
  install('--global', '--prefix', join(folder, 'global'), join(folder, tarball));

  // Copy the current files, including uncommitted changes.
  const files = output(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files) if (file && existsSync(join(root, file))) cpSync(join(root, file), join(source, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgSign=false'];
  for (const command of ['init -q', 'add -A', 'commit -qm Swarm']) {
    output(source, 'git', ...identity, ...command.split(' '));
  }
  install('--prefix', join(folder, 'project'), `git+${pathToFileURL(source).href}`);
}

/**
 * @param {string} cwd
 * @param {string} program
 * @param {string[]} args
 */
function output(cwd, program, ...args) {
  return execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}
