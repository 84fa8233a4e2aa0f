import { availableParallelism } from 'node:os';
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

/** The slowest files of each project. If they started last, the other cores would wait for them. */
const LONG = /\/(agents\/contract|chaos|recovery|gemini|opencode|small-model)\.test\.ts$/;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => Number(LONG.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  test: {
    // A test spends part of its time waiting, so there is one more worker than there are cores.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: LongestFirst },
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/system/**', 'test/real/**']),
      project('system', ['test/system/*.test.ts']),
      project('record', ['test/histories/record.ts']),
      project('real', ['test/real/*.test.ts']),
    ],
  },
});
