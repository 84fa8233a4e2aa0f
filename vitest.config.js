import { defineConfig } from 'vitest/config';

/** The limits only end a test that hangs. Nothing here is timed. */
const project = (name, include, exclude = []) => ({
  test: {
    name,
    include,
    exclude: ['**/node_modules/**', ...exclude],
    setupFiles: ['test/support/environment.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 90_000, interval: 50 } },
    // The package's own export is loaded as a user's program would load it.
    server: { deps: { external: [/\/dist\//] } },
  },
});

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/system/**', 'test/real/**']),
      project('system', ['test/system/*.test.ts']),
      project('record', ['test/histories/record.ts']),
      project('real', ['test/real/*.test.ts']),
    ],
  },
});
