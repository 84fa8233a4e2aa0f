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
  // The package's main build has its dependencies copied into it, which would keep their licences out of the notices.
  resolve: { alias: { 'react-diff-view': 'react-diff-view/esm/index.js' } },
  logLevel: 'error',
  build: {
    outDir: inCheckout('dist/web'),
    emptyOutDir: true,
    reportCompressedSize: false,
    license: { fileName: 'THIRD-PARTY-NOTICES.md' },
  },
});
