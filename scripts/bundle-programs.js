// Node takes longer to find a thousand modules than to run them, so each program is bundled with what it loads at its start.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { root } from './steps.js';

const PROGRAMS = { swarm: 'src/cli/main.ts', service: 'workers/service.ts', watchdog: 'workers/watchdog.ts' };

/** Those that are seldom loaded, or that look for files of their own. */
const LEFT_OUT = [
  /^@(temporalio|agentclientprotocol|anthropic-ai|google|modelcontextprotocol|fastify)\//,
  /^(fastify.*|socket\.io|openai|ollama|open|iconv-lite|long|log-update|cli-truncate)(\/|$)/,
];

await build({
  configFile: false,
  root,
  logLevel: 'error',
  ssr: { noExternal: true },
  // This package's default build loads its parts in a way that no bundler can follow.
  resolve: { alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' } },
  build: {
    ssr: true,
    outDir: 'dist/bin',
    target: 'node20',
    license: { fileName: 'THIRD-PARTY-NOTICES.md' },
    rolldownOptions: { input: PROGRAMS, external: LEFT_OUT, output: { chunkFileNames: 'parts/[name]-[hash].js' } },
  },
});
chmodSync(join(root, 'dist/bin/swarm.js'), 0o755);
