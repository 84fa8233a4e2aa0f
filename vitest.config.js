import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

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

/** The chaos test takes minutes. Begun last, it would keep the other cores waiting. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => Number(moduleId.endsWith('/chaos.test.ts'));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  test: {
    maxWorkers: '100%',
    sequence: { sequencer: LongestFirst },
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/system/**', 'test/real/**']),
      project('system', ['test/system/*.test.ts']),
      project('record', ['test/histories/record.ts']),
      project('real', ['test/real/*.test.ts']),
    ],
  },
});
