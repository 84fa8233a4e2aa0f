// Measures the time that Swarm adds to work of a known duration, with the service already running.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { writeAtomically } from '../src/files/text-file.js';
import { CHECKOUT, inRounds, printRow, ROUNDS, tasksOf, WRITES_ITS_FILE, type Bench } from './harness.js';

const SLOW_ROUNDS = 3;

export async function benchParallel(bench: Bench): Promise<void> {
  const plan = await bench.prepare(`sleep 10; ${WRITES_ITS_FILE}`, tasksOf(16), { slots: 8 });
  await bench.up();
  console.log('16 tasks of 10 s, 8 in parallel, which need 20 s:');
  printRow(
    'the whole command',
    await inRounds(SLOW_ROUNDS, async () => (await bench.swarm('submit', '--plan', plan)).durationMs),
  );
}

export async function benchBatch(bench: Bench): Promise<void> {
  const counterFile = join(bench.folder, 'checks');
  const plan = await bench.prepare(WRITES_ITS_FILE, tasksOf(16), {
    slots: 16,
    checks: [`echo >> '${counterFile}'; sleep 5`],
  });
  await bench.up();
  const runs = await inRounds(SLOW_ROUNDS, async (round) => {
    rmSync(counterFile, { force: true });
    // A new commit makes each round run the baseline checks too.
    await bench.run('git', 'commit', '--allow-empty', '-m', `Round ${round}`);
    await bench.swarm('submit', '--plan', plan);
    return readFileSync(counterFile).length;
  });
  console.log('16 tasks that are ready together, with a check of 5 s:');
  printRow('runs of the check, including the baseline check', runs, 'runs');
}

export async function benchMeeting(bench: Bench): Promise<void> {
  const ids = ['a', 'b', 'c', 'd', 'e'];
  const roles = JSON.stringify({ meeting: true, assignments: ids.map((agent) => ({ agent, role: 'developer' })) });
  const command = `[ $SWARM_TURN = roles ] && echo '${roles}' && exit; sleep 2; echo '{"proposal": "Yes", "verdict": "accept"}'`;
  await bench.prepare('', []);
  await writeAtomically(
    join(bench.repository, '.doc/swarm.yaml'),
    JSON.stringify({ agents: ids.map((id) => ({ id, adapter: 'command', command })) }),
  );
  const { api } = await bench.up();
  const meetings: number[] = [];
  const commands = await inRounds(ROUNDS, async () => {
    const { durationMs } = await bench.swarm('meet', 'Shall we?');
    const { entries } = await api.log({ run: 'last' });
    const [began = NaN, ended = NaN] = [/^roles/, /^consensus/].map((step) =>
      Date.parse(entries.find(({ text }) => step.test(text))?.at ?? ''),
    );
    meetings.push(ended - began);
    return durationMs;
  });
  console.log('A meeting of 5 who agree, at 2 s a turn, which needs 6 s:');
  printRow('from its start until its minutes are written', meetings);
  printRow('the whole command, with roles that take no time', commands);
}

export async function benchStatus(bench: Bench): Promise<void> {
  const plan = await bench.prepare('sleep 600', tasksOf(4), { slots: 4 });
  await bench.swarm('submit', '--plan', plan, '--detach');
  const loading: number[] = [];
  const status = await inRounds(ROUNDS, async () => {
    loading.push(
      (await execa(process.execPath, ['-e', 'require("@temporalio/client")'], { cwd: CHECKOUT })).durationMs,
    );
    return (await bench.swarm('status')).durationMs;
  });
  console.log('While 4 tasks are running:');
  printRow('swarm status', status);
  printRow('Node, loading @temporalio/client', loading);
}
