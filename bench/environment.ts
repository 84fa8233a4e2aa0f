import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import which from 'which';

const TOOLS =
  'git npm sh bash env ps tar gzip cat cp mv rm ln mkdir touch chmod sleep seq grep sed head yes ls wc'.split(' ');

/**
 * Builds an environment from scratch, for tests and benchmarks. Swarm looks for agents and keys by design, so it gets a
 * new home and a PATH with only basic tools, where it cannot find the developer's agents or keys.
 */
export function scratchEnvironment(
  folder: string,
): Record<'HOME' | 'PATH' | 'TMPDIR' | 'LANG' | 'GIT_CONFIG_NOSYSTEM' | 'OLLAMA_HOST', string> {
  const [home, bin, temporary] = [join(folder, 'home'), join(folder, 'bin'), join(folder, 'tmp')];
  for (const path of [home, bin, temporary]) mkdirSync(path, { recursive: true });
  symlinkSync(process.execPath, join(bin, 'node'));
  for (const tool of TOOLS) symlinkSync(which.sync(tool), join(bin, tool));
  // Nothing can listen on port 0.
  return {
    HOME: home,
    PATH: bin,
    TMPDIR: temporary,
    LANG: 'C.UTF-8',
    GIT_CONFIG_NOSYSTEM: '1',
    OLLAMA_HOST: '127.0.0.1:0',
  };
}
