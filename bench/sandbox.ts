// Measures what the sandbox adds to a turn, as the difference between two chains of empty tasks.
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import which from 'which';
import { CHECKOUT, printRow, ROUNDS, WRITES_ITS_FILE, type Bench } from './harness.js';

const TASKS = 20;

export async function benchSandbox(bench: Bench): Promise<void> {
  const ofTests = join(CHECKOUT, 'test/real/tools/sandbox/bwrap');
  const name = process.platform === 'darwin' ? 'sandbox-exec' : 'bwrap';
  symlinkSync(existsSync(ofTests) ? ofTests : which.sync(name), join(bench.folder, 'bin', name));
  const tasks = Array.from({ length: TASKS }, (_, index) => ({
    id: `t${index}`,
    prompt: 'Write the file',
    after: index > 0 ? [`t${index - 1}`] : [],
  }));
  const plan = await bench.prepare(WRITES_ITS_FILE, tasks);
  const settingsFile = join(bench.repository, '.doc/swarm.yaml');
  const settings = JSON.parse(readFileSync(settingsFile, 'utf8')) as object;
  const timeTask = async (sandbox: boolean) => {
    writeFileSync(settingsFile, JSON.stringify({ ...settings, sandbox }));
    return (await bench.timeRun('submit', '--plan', plan)) / TASKS;
  };

  await timeTask(true);
  const rounds = [];
  for (let round = 1; round <= ROUNDS; round++) {
    rounds.push({ open: await timeTask(false), confined: await timeTask(true) });
  }
  console.log(`A chain of ${TASKS} empty tasks, per task:`);
  printRow(
    'without the sandbox',
    rounds.map(({ open }) => open),
  );
  printRow(
    'with the sandbox',
    rounds.map(({ confined }) => confined),
  );
  printRow(
    'what the sandbox adds to a turn',
    rounds.map(({ open, confined }) => confined - open),
  );
}
