// Measures the memory and the idle CPU time of all of Swarm's processes. It reads /proc, so it needs Linux.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { processTable } from '../src/process/table.js';
import { inRounds, printRow, tasksOf, WRITES_ITS_FILE, type Bench } from './harness.js';

const IDLE_MS = 20_000;
const MS_PER_TICK = 10;

export async function benchFootprint(bench: Bench): Promise<void> {
  const plan = await bench.prepare(`sleep 2; ${WRITES_ITS_FILE}`, tasksOf(16), { slots: 8 });
  const peaks = await inRounds(3, async () => {
    await bench.swarm('down');
    return peakMegabytes(bench, bench.swarm('submit', '--plan', plan));
  });
  const cpuMs = () =>
    sumOver(bench, 'stat', (text) => text.split(') ')[1]?.split(' ').slice(11, 13) ?? []) * MS_PER_TICK;
  const idle = await inRounds(3, async () => {
    const before = cpuMs();
    await sleep(IDLE_MS);
    return ((cpuMs() - before) / IDLE_MS) * 1000;
  });
  console.log("All of Swarm's processes, with the command and the agents:");
  printRow('16 tasks of 2 s, 8 in parallel, from a cold start', peaks, 'MB');
  printRow('CPU time when idle', idle, 'ms a second');
}

/** Returns the peak sum of the resident sizes. Shared pages count more than once. */
export async function peakMegabytes(bench: Bench, work: Promise<unknown>): Promise<number> {
  const ended = work.then(() => true);
  let [peak, last] = [0, 0];
  while (!(await Promise.race([ended, sleep(250, false)]))) {
    const now = sumOver(bench, 'status', (text) => text.match(/(?<=^VmRSS:\s+)\d+/m) ?? []) / 1024;
    // Take the lower of two samples, so that a process that is forking does not count twice.
    [peak, last] = [Math.max(peak, Math.min(last, now)), now];
  }
  return peak;
}

function sumOver(bench: Bench, file: string, numbersIn: (text: string) => string[]): number {
  const own = processTable.withTag(processTable.all(), { text: `HOME=${bench.folder}/`, digits: 'none' });
  return own.flatMap(({ pid }) => numbersIn(read(`/proc/${pid}/${file}`))).reduce((sum, each) => sum + Number(each), 0);
}

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
