// Installs all that `npm run test:real` needs. Each part spends much of its time on downloads, so they run side by side.
// The argument is the folder for the installed copies of Swarm. Without it, no copies are made.
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { installCopies } from './install-copies.js';
import { ensurePreviousRelease } from './previous-release.js';
import { ensureRealTools } from './real-tools.js';
import { ensureVsix } from './vsix.js';

const [copies = '', part] = process.argv.slice(2);

/** @type {Record<string, () => unknown>} */
const PARTS = {
  tools: () => ensureRealTools().then(ensureVsix),
  release: ensurePreviousRelease,
  copies: () => copies && installCopies(copies),
};

// A part blocks its process while it installs.
if (part) await PARTS[part]?.();
else {
  const script = fileURLToPath(import.meta.url);
  await Promise.all(
    Object.keys(PARTS).map((name) => execa(process.execPath, [script, copies, name], { stdio: 'inherit' })),
  );
}
