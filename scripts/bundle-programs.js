// Node takes longer to find a thousand modules than to run them, so each program is bundled with the modules that it
// loads at startup.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { root } from './steps.js';

const PROGRAMS = { swarm: 'src/cli/main.ts', service: 'workers/service.ts', watchdog: 'workers/watchdog.ts' };

/** These packages are not bundled, because they are rarely loaded or they look for their own files on disk. */
const EXTERNAL = [
  /^@(agentclientprotocol|anthropic-ai|google|modelcontextprotocol|fastify)\//,
  /^(fastify.*|socket\.io|openai|ollama|open|iconv-lite|long|log-update|cli-truncate|pinyin-pro|proxy-chain)(\/|$)/,
];

/**
 * Temporal's packages are not bundled either, and are loaded with `require`. With `import`, Node would first parse each
 * package to find its exports.
 * @type {import('vite').Plugin}
 */
const requireTemporal = {
  name: 'require-temporal',
  enforce: 'pre',
  resolveId(id, importer) {
    if (!id.startsWith('@temporalio/')) return null;
    return importer?.startsWith('\0') ? { id, external: true } : `\0${id}.cjs`;
  },
  load: (id) =>
    id.startsWith('\0@temporalio/') ? `module.exports = require('${id.slice(1, -'.cjs'.length)}');` : null,
};

await build({
  configFile: false,
  root,
  logLevel: 'error',
  plugins: [requireTemporal],
  ssr: { noExternal: true },
  // This package's default build loads its parts in a way that no bundler can follow.
  resolve: { alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' } },
  build: {
    ssr: true,
    outDir: 'dist/bin',
    target: 'node20',
    license: { fileName: 'THIRD-PARTY-NOTICES.md' },
    rolldownOptions: { input: PROGRAMS, external: EXTERNAL, output: { chunkFileNames: 'parts/[name]-[hash].js' } },
  },
});
chmodSync(join(root, 'dist/bin/swarm.js'), 0o755);
