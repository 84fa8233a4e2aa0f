import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';

/** @param {string} path */
const built = (path) => fileURLToPath(new URL(`../dist/${path}`, import.meta.url));

const { code } = await bundleWorkflowCode({
  workflowsPath: built('workflows/index.js'),
  // Evaluating these again for each new workflow would cost more than running it. Shared modules are frozen, which
  // rules out Swarm's own: a zod schema changes itself on first use.
  preloadModules: ['zod', 'picomatch'],
  logger: new DefaultLogger('WARN'),
});
writeFileSync(built('workflow-bundle.cjs'), code);
