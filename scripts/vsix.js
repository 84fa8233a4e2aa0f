// Builds the VS Code extension.
import { ensure, installStep, run, sourcesIn } from './steps.js';

export const VSIX = 'dist/swarm.vsix';

/** Swarm itself must have been built. */
export function ensureVsix() {
  return ensure([
    installStep("VS Code's packaging tool", 'scripts/tools/vsce'),
    {
      label: 'Building the VS Code extension',
      stamp: 'dist/.vsix-built',
      inputs: () => ['dist/.swarm-built', 'docs/vscode.md', 'src/vscode/manifest.json', ...sourcesIn('src/vscode')],
      make: () => run(process.execPath, ['scripts/bundle-vscode.js', VSIX]),
    },
  ]);
}
