import { fileURLToPath } from 'node:url';
import tailwind from '@tailwindcss/vite';
import { build } from 'vite';

/** @param {string} path */
const inCheckout = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

// Otherwise Vite would use the developer's NODE_ENV, and could ship React's slow development build.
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
