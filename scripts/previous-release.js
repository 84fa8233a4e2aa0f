// Builds the previous release from git's history, so that a test can upgrade from what that release really writes.
import { mkdirSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { ensure, root, run } from './steps.js';

/** The release of format 1. A shallow clone must fetch it first, with `git fetch --unshallow`. */
const COMMIT = '974c574';
const FOLDER = 'test/real/tools/release';

export function ensurePreviousRelease() {
  return ensure(
    [
      {
        label: `Building the release ${COMMIT}`,
        stamp: `${FOLDER}/.swarm-built`,
        inputs: () => ['scripts/previous-release.js'],
        make: () => {
          const archive = `${FOLDER}/source.tar`;
          rmSync(join(root, FOLDER), { recursive: true, force: true });
          mkdirSync(join(root, FOLDER));
          run('git', ['archive', '--output', archive, COMMIT]);
          run('tar', ['-xf', archive, '-C', FOLDER, '--exclude', 'test']);
          run(process.execPath, [`${FOLDER}/scripts/build.js`]);
          // Of two builds with the same version number, the later one replaces the other's service.
          utimesSync(join(root, FOLDER, 'dist/bin/service.js'), 0, 0);
        },
      },
    ],
    'test/real/tools/.build-lock',
  );
}
