// Builds the extension in dist/vscode, and packs that folder into the file that the argument names.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';
import { root } from './steps.js';

const [source, folder] = [join(root, 'src/vscode'), join(root, 'dist/vscode')];

await build({
  configFile: false,
  root: source,
  logLevel: 'error',
  ssr: { noExternal: true },
  build: {
    ssr: 'extension.ts',
    outDir: folder,
    emptyOutDir: true,
    target: 'node20',
    license: { fileName: 'THIRD-PARTY-NOTICES.md' },
    rolldownOptions: {
      // The last two packages are optional: they only make sockets faster if they are installed.
      external: ['vscode', 'bufferutil', 'utf-8-validate'],
      output: { format: 'cjs', entryFileNames: 'extension.cjs', codeSplitting: false },
    },
  },
});

/** @type {typeof import('../src/service-control/build.js')} */
const { VERSION } = await import(new URL('../dist/src/service-control/build.js', import.meta.url).href);
const manifest = JSON.parse(readFileSync(join(source, 'manifest.json'), 'utf8'));
/** @type {typeof import('../src/i18n/manifest.js')} */
const { localizedManifest } = await import(new URL('../dist/src/i18n/manifest.js', import.meta.url).href);
for (const [name, content] of Object.entries(localizedManifest({ ...manifest, version: VERSION }))) {
  writeFileSync(join(folder, name), JSON.stringify(content, null, 2));
}

cpSync(join(root, 'dist/schemas'), join(folder, 'schemas'), { recursive: true });
cpSync(join(source, 'icon.svg'), join(folder, 'icon.svg'));
cpSync(join(root, 'docs/vscode.md'), join(folder, 'README.md'));
cpSync(join(root, 'LICENSE'), join(folder, 'LICENSE'));
writeFileSync(join(folder, '.vscodeignore'), '');

const vsce = join(root, 'scripts/tools/vsce/node_modules/@vscode/vsce/vsce');
const flags = ['--no-dependencies', '--allow-missing-repository', '--no-rewrite-relative-links'];
execFileSync(process.execPath, [vsce, 'package', ...flags, '--out', join(root, process.argv[2] ?? '')], {
  cwd: folder,
});
