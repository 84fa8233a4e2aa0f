import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { build } from 'vite';
import { root } from './steps.js';

// Evaluating the modules again for each new workflow would cost more than running it, so all workflows share them.
// Temporal freezes what a shared module exports, and a zod schema changes itself on first use. So they are first made
// into one module, which exports nothing but the workflows.
const merged = join(root, 'dist/workflows-merged/index.js');
await build({
  configFile: false,
  root,
  logLevel: 'error',
  ssr: { noExternal: true, target: 'webworker' },
  build: {
    ssr: 'workflows/index.ts',
    outDir: 'dist/workflows-merged',
    target: 'node20',
    rolldownOptions: { external: /^@temporalio\// },
  },
});

const { code } = await bundleWorkflowCode({
  workflowsPath: merged,
  preloadModules: [merged],
  logger: new DefaultLogger('WARN'),
});
// The worker wants a source map, and would parse this one at each start. Stacks are readable without it.
const noMap = Buffer.from(
  JSON.stringify({ version: 3, file: 'workflow-bundle.cjs', sources: [], names: [], mappings: '' }),
);
writeFileSync(
  join(root, 'dist/workflow-bundle.cjs'),
  code.replace(/(?<=;base64,)[\w+/=]+\s*$/, noMap.toString('base64')),
);

const bundled = new Set(code.match(/(?<=(?:"\.\/|#region )node_modules\/)(?:@[\w.-]+\/)?[\w.-]+/g));
const notices = [...bundled].sort().map((name) => {
  const folder = join(root, 'node_modules', name);
  const { version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `## ${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
});
writeFileSync(join(root, 'dist/workflow-bundle.NOTICES.md'), ['# Licences', ...notices].join('\n\n'));
