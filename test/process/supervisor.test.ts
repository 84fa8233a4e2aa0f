import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { Supervisor } from '../../src/process/supervisor.js';
import { identify } from '../../src/process/terminate.js';
import { scratchFolder } from '../support/repository.js';

const NEVER = { totalMs: 1e9 };
const newSupervisor = () => new Supervisor(crypto.randomUUID());

function start(command, more = {}, supervisor = newSupervisor()) {
  let output = '';
  const ending = supervisor.run({
    command: Array.isArray(command) ? command : ['sh', '-c', command],
    cwd: scratchFolder(),
    limits: NEVER,
    signal: new AbortController().signal,
    onOutput: (text) => (output += text),
    ...more,
  });
  const printedPid = async () => {
    await expect.poll(() => output).toMatch(/^\d+\n/);
    return Number.parseInt(output);
  };
  return { ending, printedPid, output: () => output };
}

const spawning = (options) => [
  'node',
  '-e',
  `const child = child_process.spawn('sleep', ['1000'], { stdio: 'ignore', ${options} }); child.unref(); console.log(String(child.pid))`,
];

test.for([
  ['in the background, holding the output open', 'sleep 1000 & echo $!'],
  ['that ignores SIGTERM', 'trap "" TERM; sleep 1000 & echo $!'],
  ['in a session of its own', spawning('detached: true')],
  ['with an empty environment', spawning('env: { PATH: process.env.PATH }')],
])('an orphan process %s is killed when the turn ends', async ([, command]) => {
  const { ending, printedPid } = start(command);
  expect(await ending).toMatchObject({ how: 'exited', exitCode: 0 });
  expect(identify(await printedPid())).toBeUndefined();
});

test('an interrupt kills the whole process tree, and no other process', async () => {
  const stranger = execa('sleep', ['1000'], { reject: false });
  onTestFinished(() => void stranger.kill());
  const supervisor = newSupervisor();
  const [first, second] = [new AbortController(), new AbortController()];
  const turns = [first, second].map(({ signal }) => start('sleep 1000 & echo $!; wait', { signal }, supervisor));
  const pids = await Promise.all(turns.map((turn) => turn.printedPid()));

  first.abort();
  expect((await turns[0].ending).how).toBe('aborted');
  expect([...pids, stranger.pid].map((pid) => identify(pid) !== undefined)).toEqual([false, true, true]);
  second.abort();
  await turns[1].ending;
});

test('a new supervisor kills the orphan processes of its own project, and not those of another project', async () => {
  const projects = [crypto.randomUUID(), crypto.randomUUID()];
  const turns = projects.map((project) => start('echo $$; sleep 1000', {}, new Supervisor(project)));
  const pids = await Promise.all(turns.map((turn) => turn.printedPid()));

  await new Supervisor(projects[0]).killOrphans();
  expect(pids.map((pid) => identify(pid) !== undefined)).toEqual([false, true]);
  await new Supervisor(projects[1]).killOrphans();
});

test.for([
  ['sleep 1000', { ...NEVER, silenceMs: 200 }, 'was stopped after 200ms of silence'],
  ['yes', { totalMs: 200 }, 'was stopped at its time limit of 200ms'],
  ['kill -9 $$', NEVER, 'was killed by SIGKILL'],
  ['exit 3', NEVER, 'exited with code 3'],
  [['no-such-agent'], NEVER, 'could not start: no-such-agent was not found'],
])('the result of %s says why the process ended', async ([command, limits, reason]) => {
  expect((await start(command, { limits, onOutput: () => undefined }).ending).reason).toBe(reason);
});

test('a program may ignore its input, and a program that reads its input gets all of it', async () => {
  const input = '登录'.repeat(200_000);
  const reader = start('cat', { input });
  await reader.ending;

  expect(reader.output()).toBe(input);
  expect(await start('true', { input }).ending).toMatchObject({ exitCode: 0 });
});
