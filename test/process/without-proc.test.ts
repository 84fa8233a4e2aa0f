import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Supervisor } from '../../src/process/supervisor.js';
import { psTable } from '../../src/process/table.js';
import { identify, isAlive, isAliveNow } from '../../src/process/terminate.js';
import { likeMacOs } from '../support/macos.js';
import { scratchFolder } from '../support/repository.js';

vi.mock('../../src/process/table.js', async (original) => {
  const table = await original();
  return { ...table, HAS_PROC: false, processTable: table.psTable };
});

const macOs = likeMacOs();
process.env.PATH = macOs.env.PATH;

/** A shell that ends at once leaves `sleep` behind, in another session and with no parent. Agents' shell tools do this. */
const DETACH = `node -e "child_process.spawnSync('sh', ['-c', 'sleep 1000 >/dev/null 2>&1 & echo \\$!'], { detached: true, stdio: 'inherit' })"`;

function start(script: string, cwd: string, supervisor = new Supervisor(crypto.randomUUID())) {
  let output = '';
  const stop = new AbortController();
  const ended = supervisor.run({
    ...{ command: ['sh', '-c', script], cwd, limits: { totalMs: 1e9 }, signal: stop.signal },
    onOutput: (text) => (output += text),
  });
  const end = async () => {
    stop.abort();
    await ended;
  };
  onTestFinished(end);
  const printedPid = async () => {
    await expect.poll(() => output).toMatch(/^\d+\n/);
    return Number.parseInt(output);
  };
  return { ended, end, printedPid };
}

async function strangerFrom(script: string, cwd: string) {
  const pid = Number((await execa('sh', ['-c', script], { cwd })).stdout);
  onTestFinished(() => void process.kill(pid));
  return pid;
}

const areAlive = (...pids: number[]) => pids.map((pid) => identify(pid) !== undefined);

test('a detached script whose tag is hidden ends with its turn, also below a folder with an unusual name', async () => {
  const cwd = join(scratchFolder(), '登录 app');
  mkdirSync(join(cwd, 'server'), { recursive: true });
  const turn = start(`cd server; ${DETACH}; sleep 1000`, cwd);
  const pid = await turn.printedPid();
  expect(psTable.withTag([psTable.get(pid)], { text: 'SWARM_TREE_', digits: '' })).toEqual([]);

  await turn.end();
  expect(areAlive(pid)).toEqual([false]);
});

test("the end of a turn spares a person's processes in its folder, and the processes of other turns", async () => {
  const [cwd, supervisor] = [scratchFolder(), new Supervisor(crypto.randomUUID())];
  mkdirSync(`${cwd}-2`);
  const older = await strangerFrom(DETACH, cwd);
  const [turn, other] = [cwd, `${cwd}-2`].map((folder) => start(`${DETACH}; sleep 1000`, folder, supervisor));
  const pids = [await turn.printedPid(), await other.printedPid(), older, await strangerFrom(DETACH, cwd)];
  const withSameNiceness = execa('/usr/bin/nice', ['-n', '3', 'sleep', '1000'], { cwd, detached: true, reject: false });
  onTestFinished(() => void withSameNiceness.kill());

  await turn.end();
  expect(areAlive(...pids, withSameNiceness.pid)).toEqual([false, true, true, true, true]);
});

test('a new supervisor finds the processes of an earlier one by its records, and no others', async () => {
  const [project, records, cwd] = [crypto.randomUUID(), scratchFolder(), scratchFolder()];
  const earlier = new Supervisor(project, records);
  const turns = [
    start(`${DETACH}; sleep 1000`, cwd, earlier),
    start('cd /; sleep 1000 & echo $!; wait', scratchFolder(), earlier),
    start(`${DETACH}; sleep 1000`, scratchFolder(), new Supervisor(crypto.randomUUID(), scratchFolder())),
  ];
  const pids = [...(await Promise.all(turns.map((turn) => turn.printedPid()))), await strangerFrom(DETACH, cwd)];
  expect(readdirSync(records)).toHaveLength(2);

  await new Supervisor(project, records).killOrphans();
  expect(areAlive(...pids)).toEqual([false, false, true, true]);
  expect(readdirSync(records)).toEqual([]);
});

test('a missing program is still reported as missing', async () => {
  const spec = { cwd: scratchFolder(), limits: { totalMs: 1e9 }, signal: new AbortController().signal };
  const exit = await new Supervisor('test').run({ ...spec, command: ['no-such-agent'], onOutput: () => undefined });
  expect(exit.reason).toBe('could not start: no-such-agent was not found');
});

test('polling a process runs `ps` once a minute, and again after a pause in which its pid could be reused', async () => {
  const child = execa('sleep', ['1000'], { reject: false });
  const identity = identify(child.pid);
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const psCallsOfPolls = (polls: number, everyMs: number) => {
    const before = macOs.psCalls();
    for (let poll = 0; poll < polls; poll++) {
      vi.setSystemTime(Date.now() + everyMs);
      expect(isAlive(identity)).toBe(true);
    }
    return macOs.psCalls() - before;
  };

  expect([psCallsOfPolls(1200, 100), psCallsOfPolls(2, 10_000)]).toEqual([2, 2]);
  const reused = { ...identity, started: identity.started - 5000 };
  expect([isAlive(reused), isAliveNow(reused), isAlive(identity)]).toEqual([false, false, true]);
  child.kill();
  await child;
  expect(isAlive(identity)).toBe(false);
});
