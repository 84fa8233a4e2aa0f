import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import which from 'which';
import { identify } from '../../src/process/terminate.js';
import { runningDaemon } from '../../src/state/pid-files.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { agreeableTeam, draft, plannedTask } from '../support/meetings.js';
import { newProject, taskOf } from '../support/project.js';
import { scratchFolder } from '../support/repository.js';
import { say } from '../support/stage.js';

const stateOf = ({ repository }) => new StateFolder(repository.root);
const kill = (...pids) => pids.forEach((pid) => process.kill(pid, 'SIGKILL'));
/** Waits for the run to complete, without running a command that could start the service. */
const untilEnded = (project, run) =>
  expect.poll(() => JSON.parse(stateOf(project).read('runs', run, 'run.json')).status).toBe('completed');

const resumable = {
  id: 'job',
  does: `if [ -e job.txt ]; then echo after >> job.txt; exit; fi
    echo before > job.txt; (env -i PATH=$PATH sh -c 'set -m; (while [ -d $0 ]; do sleep 1; done) &' $STAGE >/dev/null 2>&1); open busy; wait_for never`,
};

/** Starts the service with a `git` that first runs `script`. */
async function upWithGit({ repository, stage }, script) {
  const bin = scratchFolder();
  writeFileSync(
    join(bin, 'git'),
    `#!/bin/sh\n. '${stage.folder}/gates.sh'\n${script}\nexec '${which.sync('git')}' "$@"\n`,
    { mode: 0o755 },
  );
  // A run has the PATH of the client that submits it.
  vi.stubEnv('PATH', `${bin}:${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  await repository.swarm(['up', '--yes']);
}

test.for(['service', 'temporal'])(
  'when the %s process is killed, the task continues automatically with its files, and no orphan process remains',
  async (role) => {
    const project = await newProject();
    const { pids, temporal_ui } = await project.client.up();
    const run = await project.start('first', { ...resumable, after: ['first'] });
    await project.stage.waitFor('busy');
    kill(pids[role]);

    await untilEnded(project, run);
    expect(taskOf(await project.client.status(run), 'job').attempts).toBe(1);
    expect(await project.landed()).toEqual(['first', 'job']);
    expect(await project.teamFile('job.txt')).toBe('before\nafter');
    expect(project.stage.processes()).toEqual([]);
    expect(await project.client.up()).toMatchObject({ temporal_ui, pids: { watchdog: pids.watchdog } });
  },
);

test('the service restarts the watchdog, and the next command restarts all three processes after they die', async () => {
  const project = await newProject();
  const { pids } = await project.client.up();
  kill(pids.watchdog);
  await expect.poll(() => runningDaemon(stateOf(project), 'watchdog')?.pid ?? pids.watchdog).not.toBe(pids.watchdog);

  const all = () =>
    ['watchdog', 'service', 'temporal'].flatMap((role) => runningDaemon(stateOf(project), role)?.pid ?? []);
  kill(...all());
  await expect.poll(all).toEqual([]);
  await project.repository.swarm(['status']);
  expect(all()).toHaveLength(3);
});

test('the watchdog gives up on a service that cannot start, and says why', async () => {
  const project = await newProject();
  const temporal = join(scratchFolder(), 'temporal');
  const script = `#!/bin/sh\n[ -e "$0.broken" ] && { echo "it is broken" >&2; exit 1; }\nexec '${process.env.SWARM_TEMPORAL_BIN}' "$@"\n`;
  writeFileSync(temporal, script, { mode: 0o755 });
  const { pids } = JSON.parse(
    (await project.repository.swarm(['up', '--yes', '--json'], { env: { SWARM_TEMPORAL_BIN: temporal } })).stdout,
  );
  writeFileSync(`${temporal}.broken`, '');
  kill(pids.service);

  await expect.poll(() => identify(pids.watchdog)).toBeUndefined();
  expect(
    stateOf(project)
      .read('service.log')
      .match(/Restarting the service/g).length,
  ).toBeGreaterThanOrEqual(4);
  expect((await project.repository.swarm(['status'])).stderr).toMatch(/The watchdog gave up .* it is broken/);
});

test('a turn that a crash interrupted resumes its session', async () => {
  const project = await newProject();
  const module = `import { writeFileSync } from 'node:fs';
    export default { async run({ session, emit }) {
      if (session) return writeFileSync('job.txt', session), {};
      emit({ type: 'session', id: 'the first' });
      await new Promise(() => setInterval(() => undefined, 1000));
    } };`;
  project.repository.write('agent.mjs', module);
  project.configure({ agents: [{ id: 'a', adapter: './agent.mjs' }] });
  const { pids } = await project.client.up();
  const run = await project.start('job');
  const turns = stateOf(project).file('runs', run, 'turns');
  await expect.poll(() => readdirSync(turns).filter((name) => !name.includes('.'))).toHaveLength(1);
  kill(pids.service);

  await untilEnded(project, run);
  expect(await project.teamFile('job.txt')).toBe('the first');
});

test('a finished turn is not repeated after a crash', async () => {
  const project = await newProject();
  const { stage } = project;
  agreeableTeam(project);
  // The service dies as it saves the finished work.
  await upWithGit(
    project,
    'case "$*" in *" write-tree"*) is_open wrote && ! is_open died && { open died; kill -9 $PPID; exit; };; esac',
  );
  stage.reply('chair', draft('A cache.', [plannedTask('cache')]));
  stage.script('cache', 'echo cached > cache.txt; open wrote; spend 100');
  const id = await project.client.submit({ request: 'make it faster' });
  await stage.waitFor('died');
  await untilEnded(project, id);

  expect(stage.turns('cache')).toHaveLength(1);
  expect((await project.client.status(id)).usage.input_tokens).toBe(100);
  expect(await project.teamFile('cache.txt')).toBe('cached');
});

test('after a crash during the repair of an invalid reply, only the repair turn is repeated', async () => {
  const project = await newProject();
  const { stage } = project;
  agreeableTeam(project, { agents: ['agent-1'] });
  const { pids } = await project.client.up();
  stage.script(
    'draft',
    `is_open go && { ${say({ proposal: 'Redis' })}; exit; }; is_open asked && { open repairing; wait_for never; }; open asked; echo Hm`,
  );
  const id = await project.client.meet({ question: 'Redis?' });
  await stage.waitFor('repairing');
  stage.open('go');
  kill(pids.service);
  await untilEnded(project, id);
  expect(stage.turns('draft').map(({ prompt }) => prompt.includes('could not be used'))).toEqual([false, true, true]);
});

test('a machine sleep that is longer than every timeout interrupts no turn, and uses no attempt', async () => {
  const project = await newProject();
  project.configure({ limits: { attempts: 1, turn: '14s', silence: '14s', lease_ttl: '6s', lease_hold: '14s' } });
  const { pids } = await project.client.up();
  const run = await project.start({ id: 'job', does: 'open busy; wait_for go; echo > job.txt' });
  await project.stage.waitFor('busy');

  const sleepers = [pids.watchdog, pids.service, pids.temporal];
  for (const pid of sleepers) process.kill(pid, 'SIGSTOP');
  await sleep(17_000);
  for (const pid of sleepers) process.kill(pid, 'SIGCONT');
  await project.until(run, 'job', { status: 'running' });
  project.stage.open('go');

  expect(await project.client.wait(run)).toMatchObject({ status: 'completed', tasks: [{ attempts: 1 }] });
  expect(project.stage.turns()).toHaveLength(1);
  expect((await project.client.up()).pids).toEqual(pids);
});

test.for(['before', 'after'])(
  'a crash just %s the team branch is rebuilt loses nothing, and brings nothing back',
  async (moment) => {
    const project = await newProject();
    const { repository, stage } = project;
    const update = moment === 'after' ? `'${which.sync('git')}' "$@";` : '';
    const die = `open died; ${update} kill -9 $(cat "$STAGE/gates/service"); exit 1`;
    await upWithGit(project, `case "$*" in *" update-ref "*) is_open service && ! is_open died && { ${die}; };; esac`);
    await repository.commit({ 'private.txt': 'secret' });
    await project.run('one');
    await repository.git('reset', '--hard', 'HEAD~1');
    writeFileSync(join(stage.folder, 'gates/service'), String((await project.client.up()).pids.service));

    const run = await project.start('two');
    await stage.waitFor('died');
    await untilEnded(project, run);
    expect(await project.teamFiles()).toEqual(['README.md', 'one.txt', 'two.txt']);
    expect(await project.landed()).toEqual(['one', 'two']);
    expect(await project.steps(run)).toContainEqual(expect.stringContaining('because you removed it from main'));
  },
);

test('a git gc that deletes the objects of a turn while it is being saved loses nothing', async () => {
  const project = await newProject();
  const gc = `env -u GIT_INDEX_FILE -u GIT_WORK_TREE -u GIT_DIR git -C '${project.repository.root}' gc -q --prune=now`;
  await upWithGit(project, `case "$*" in *" write-tree"*) is_open pruned || { open pruned; ${gc}; };; esac`);
  const run = await project.run({ id: 'job', does: 'echo work > job.txt; rm README.md' });

  await project.stage.waitFor('pruned');
  expect([run.status, await project.teamFiles(), await project.teamFile('job.txt')]).toEqual([
    'completed',
    ['job.txt'],
    'work',
  ]);
});

test('a full disk pauses the run and shows the cause, until space is free', async () => {
  const project = await newProject();
  project.configure({ limits: { attempts: 1 } });
  const failing = 'note refused; echo "fatal: unable to write: No space left on device" >&2; exit 128';
  await upWithGit(project, `case "$*" in *" write-tree"*) is_open room || { ${failing}; };; esac`);
  const run = await project.start('job');

  expect(await project.repository.swarm(['wait', run])).toMatchObject({
    exitCode: 3,
    stdout: expect.stringContaining('Waiting for space on a full disk'),
    stderr: expect.stringContaining('No space left on device'),
  });
  await expect.poll(() => project.stage.notes().length).toBeGreaterThan(5);
  project.stage.open('room');
  await untilEnded(project, run);
  expect(project.stage.turns()).toHaveLength(1);
});

test('a newer CLI replaces an older service, and the active run continues', async () => {
  const project = await newProject();
  const { pids } = await project.client.up();
  const run = await project.start(resumable);
  await project.stage.waitFor('busy');
  const path = stateOf(project).file('service.json');
  const record = JSON.parse(readFileSync(path, 'utf8'));
  writeFileSync(path, JSON.stringify({ ...record, build: { ...record.build, version: '0.0.9' } }));

  expect(await project.repository.swarm(['wait', run])).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('Replacing the running service'),
  });
  expect(Object.values(pids).filter((pid) => identify(pid))).toEqual([]);
  expect(await project.teamFile('job.txt')).toBe('before\nafter');
});

test.for([
  ['format', '2', 'written by a newer Swarm'],
  ['key', 'short', 'key is damaged'],
  ['temporal.db', 'junk '.repeat(1000), 'temporal.db is damaged'],
])('a state folder with a bad %s is refused and kept', async ([name, content, message]) => {
  const project = await newProject();
  const path = stateOf(project).file(name);
  const before = stateOf(project).read(name);
  writeFileSync(path, content);

  const { exitCode, stderr } = await project.repository.swarm(['up', '--yes']);
  expect({ exitCode, kept: readFileSync(path, 'utf8') }).toEqual({ exitCode: 2, kept: content });
  expect(stderr).toMatch(new RegExp(`${message}.*(Upgrade Swarm|move .* away)`));
  if (before === null) rmSync(path);
  else writeFileSync(path, before);
});

test('a pid that another process has reused is never signalled, and the state folder is made private again', async () => {
  const project = await newProject();
  const state = stateOf(project);
  const bystander = execa('sleep', ['600'], { reject: false });
  const { pid, started, boot } = identify(bystander.pid);
  writeFileSync(state.file('service.pid'), JSON.stringify({ pid, started: started - 1, boot }));
  writeFileSync(state.file('watchdog.pid'), JSON.stringify({ pid, started: started - 1, boot }));
  writeFileSync(state.file('temporal.pid'), JSON.stringify({ pid, started, boot: 'an earlier one' }));
  chmodSync(state.path, 0o755);

  for (const command of ['up', 'down']) expect((await project.repository.swarm([command, '--yes'])).exitCode).toBe(0);
  expect((await execa('ls', ['-ld', state.path])).stdout).toMatch(/^drwx------/);
  expect(identify(pid)).toBeDefined();
  bystander.kill();
});
