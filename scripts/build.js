// With `vsix`, it builds the VS Code extension too.
import { ensureBuilt, ensurePrepared } from './ensure-built.js';
import { ensureVsix, VSIX } from './vsix.js';

await (process.argv.includes('prepare') ? ensurePrepared() : ensureBuilt());
if (process.argv.includes('vsix')) {
  await ensureVsix();
  console.log(`Install it with: code --install-extension ${VSIX}`);
}
