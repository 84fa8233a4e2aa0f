// With the argument `vsix`, this script also builds the VS Code extension.
import { ensureBuilt, ensurePrepared } from './ensure-built.js';
import { ensureVsix, VSIX } from './vsix.js';

await (process.argv.includes('prepare') ? ensurePrepared() : ensureBuilt());
if (process.argv.includes('vsix')) {
  await ensureVsix();
  console.log(`Install it with: code --install-extension ${VSIX}`);
}
