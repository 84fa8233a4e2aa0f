// Measures what it costs to give each check a clean worktree, in a project with many installed files.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inRounds, printRow, ROUNDS, tasksOf, WRITES_ITS_FILE, type Bench } from './harness.js';

const INSTALLED = { packages: 1500, filesInEach: 20 };
const BUILT_FILES = 200;

/** Writes `count` files into each of `folders` folders. */
const WRITE_FILES = `const [root, folders, count] = process.argv.slice(2);
const fs = require('node:fs');
for (let folder = 0; folder < folders; folder++) {
  fs.mkdirSync(root + '/' + folder + '/lib', { recursive: true });
  for (let file = 0; file < count; file++) fs.writeFileSync(root + '/' + folder + '/lib/' + file + '.js', 'x');
}`;

export async function benchCleanCheck(bench: Bench): Promise<void> {
  const script = join(bench.folder, 'write-files.cjs');
  await writeFile(script, WRITE_FILES);
  const plan = await bench.prepare(WRITES_ITS_FILE, tasksOf(1), {
    setup: `node ${script} node_modules ${INSTALLED.packages} ${INSTALLED.filesInEach}`,
    checks: [`node ${script} dist 1 ${BUILT_FILES}`],
    failing_checks: 'ignore',
  });
  const { api } = await bench.up();
  await bench.swarm('submit', '--plan', plan);

  const samples = await inRounds(ROUNDS, async () => {
    await bench.swarm('submit', '--plan', plan);
    const { entries } = await api.log({ run: 'last' });
    const timeOf = (start: string) => Date.parse(entries.findLast(({ text }) => text.startsWith(start))?.at ?? '');
    if (entries.some(({ source }) => source.endsWith('/setup'))) throw new Error('setup ran again');
    return timeOf('$ node') - timeOf('checking:');
  });
  console.log(`A check with ${INSTALLED.packages * INSTALLED.filesInEach} installed and ${BUILT_FILES} stale files:`);
  printRow('from asking for the check until its command starts', samples);
}
