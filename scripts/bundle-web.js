import { fileURLToPath } from 'node:url';
import tailwind from '@tailwindcss/vite';
import { build } from 'vite';

/** @param {string} path */
const inCheckout = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

// Vite would otherwise take a developer's setting, and ship React's slow build.
process.env.NODE_ENV = 'production';
await build({
  configFile: false,
  root: inCheckout('src/web'),
  plugins: [tailwind()],
  logLevel: 'error',
  build: {
    outDir: inCheckout('dist/web'),
    emptyOutDir: true,
    reportCompressedSize: false,
    license: { fileName: 'THIRD-PARTY-NOTICES.md' },
  },
});
