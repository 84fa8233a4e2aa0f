import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { build } from 'vite';
import { root } from './steps.js';

// All workflows share their modules, because evaluating them for each new workflow costs more than running it. The linter
// therefore refuses state at the top level of those modules. Temporal freezes what a shared module exports, but a zod
// schema changes itself at its first use. So the modules are first merged into one that exports only the workflows.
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
// The worker requires a source map, and parses it at each start. An empty one is enough: the bundle is not minified.
const emptyMap = Buffer.from(
  JSON.stringify({ version: 3, file: 'workflow-bundle.cjs', sources: [], names: [], mappings: '' }),
);
writeFileSync(
  join(root, 'dist/workflow-bundle.cjs'),
  code.replace(/(?<=;base64,)[\w+/=]+\s*$/, emptyMap.toString('base64')),
);

const bundled = new Set(code.match(/(?<=(?:"\.\/|#region )node_modules\/)(?:@[\w.-]+\/)?[\w.-]+/g));
const notices = [...bundled].sort().map((name) => {
  const folder = join(root, 'node_modules', name);
  const { version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `## ${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
});
writeFileSync(join(root, 'dist/workflow-bundle.NOTICES.md'), ['# Licences', ...notices].join('\n\n'));
