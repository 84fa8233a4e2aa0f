import { chmodSync, existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { identify } from '../../src/process/terminate.js';
import { withKeepAlive } from '../../src/service-control/keep-alive.js';
import { readPid } from '../../src/state/pid-files.js';
import { RunRecords } from '../../src/state/run-records.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { likeMacOs } from '../support/macos.js';
import { newProject, taskOf } from '../support/project.js';
import { scratchFolder, TestRepository } from '../support/repository.js';

const up = async (repository, options = {}) =>
  JSON.parse((await repository.swarm(['up', '--json', '--yes'], options)).stdout);
const alive = (...pids) => pids.filter((pid) => identify(pid));

const resumable = {
  id: 'job',
  does: 'if [ -e job.txt ]; then echo after >> job.txt; else echo before > job.txt; open busy $$; wait_for never; fi',
};

test('concurrent commands start only one service, and down stops it', async () => {
  const { repository } = await newProject();
  const [first, ...others] = await Promise.all([up(repository), up(repository), up(repository)]);

  expect(others).toEqual([first, first]);
  expect(Object.keys(first)).toEqual(['url', 'token', 'temporal_address', 'temporal_ui', 'pids']);
  expect(first.temporal_address).toMatch(/^127\.0\.0\.1:\d+$/);
  const { path } = new StateFolder(repository.root);
  expect(readFileSync(`${path}/service.log`, 'utf8').match(/"Started"/g)).toHaveLength(1);
  expect(statSync(path).mode & 0o777).toBe(0o700);

  expect((await repository.swarm(['down'])).stdout).toBe('The service has stopped.');
  expect(alive(...Object.values(first.pids))).toEqual([]);
  expect((await repository.swarm(['down'])).stdout).toBe('The service was not running.');
});

test('two repositories work side by side', async () => {
  const projects = [await newProject(), await newProject()];
  for (const project of projects) await project.start({ id: 'job', does: 'open busy; wait_for go; echo > job.txt' });
  for (const { stage } of projects) await stage.waitFor('busy');

  for (const project of projects) {
    project.stage.open('go');
    expect((await project.client.wait('last')).status).toBe('completed');
    expect(await project.client.runs()).toHaveLength(1);
    await project.client.down();
  }
});

test('a service that was started on demand stops when idle, but not while a run is live', async () => {
  const project = await newProject();
  project.configure({ limits: { idle: '1s' } });
  const id = await project.start({ id: 'job', does: 'sleep 3; echo > job.txt' });
  const state = new StateFolder(project.repository.root);
  const pids = ['service', 'temporal', 'watchdog'].map((role) => readPid(state, role).pid);

  await expect.poll(() => alive(...pids)).toEqual([]);
  expect((await project.client.status(id)).status).toBe('completed');
  expect(readPid(state, 'service').pid).toBe(pids[0]);
});

test('an idle service waits for a command that is starting a run, unless that command has died', async () => {
  const project = await newProject();
  project.configure({ limits: { idle: '100ms' } });
  const state = new StateFolder(project.repository.root);

  const pid = await withKeepAlive(state, async () => {
    await project.run('first');
    const { pid } = readPid(state, 'service');
    await project.run({ id: 'second', does: 'echo > second.txt' });
    expect(readPid(state, 'service').pid).toBe(pid);
    writeFileSync(state.file('holds', 'of-the-dead'), JSON.stringify({ pid: process.pid, started: 0 }));
    return pid;
  });
  await expect.poll(() => alive(pid)).toEqual([]);

  // A service that is idle from the start must still finish the run, with only the submit's own keep-alive.
  const id = await project.start('third');
  await expect.poll(() => new RunRecords(state).read(id).status).toBe('completed');
});

test('down saves a live run, and the next command resumes it', async () => {
  const project = await newProject();
  const run = await project.start(resumable);
  const agent = Number(await project.stage.waitFor('busy'));

  expect(await project.client.down()).toEqual({ stopped: true, unfinished: [run] });
  expect(alive(agent)).toEqual([]);

  expect(taskOf(await project.client.wait(run), 'job')).toMatchObject({ status: 'landed', attempts: 1 });
  expect(await project.teamFile('job.txt')).toBe('before\nafter');
});

test('SWARM_HOME moves the state folder, and the service stops when its repository is deleted', async () => {
  const repository = await TestRepository.create({ '.doc/swarm.yaml': 'limits: { idle: 1s }' });
  const env = { SWARM_HOME: scratchFolder() };
  const { pids } = await up(repository, { env });
  const { findings } = JSON.parse((await repository.swarm(['doctor', '--json'], { env })).stdout);
  // A rename removes the folder atomically. A service that has just started is still writing there.
  renameSync(repository.root, join(scratchFolder(), 'trash'));

  await expect.poll(() => alive(...Object.values(pids))).toEqual([]);
  expect(existsSync(repository.root)).toBe(false);
  expect(findings.find(({ name }) => name === 'state').detail).toContain(env.SWARM_HOME);
});

test('no process is left running when the state folder is deleted during a run', async () => {
  const project = await newProject();
  project.configure({ limits: { idle: '1s' } });
  await project.start(resumable);
  const agent = Number(await project.stage.waitFor('busy'));
  const { pids } = await project.client.up();
  renameSync(new StateFolder(project.repository.root).path, join(scratchFolder(), 'trash'));

  await expect.poll(() => alive(agent, ...Object.values(pids))).toEqual([]);
});

test('a Temporal server that fails to start is reported with its own error output', async () => {
  const { repository } = await newProject();
  repository.write('temporal', '#!/bin/sh\necho "wrong processor" >&2; exit 1');
  chmodSync(`${repository.root}/temporal`, 0o755);

  expect(await repository.swarm(['up', '--yes'], { env: { SWARM_TEMPORAL_BIN: './temporal' } })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/^error: Temporal .* did not start\. wrong processor$/),
  });
});

test('as on macOS, a run survives a crash, leaves no process and works in a path without spaces; idling is quiet', async () => {
  const project = await newProject();
  const { repository, stage } = project;
  const macOs = likeMacOs();
  const data = join(scratchFolder(), 'Application Support');
  const options = { env: { ...macOs.env, XDG_DATA_HOME: data } };
  onTestFinished(async () => void (await repository.swarm(['down'], options)));
  const { pids } = await up(repository, options);
  const detach = `node -e "child_process.spawnSync('sh', ['-c', 'sleep 1000 & echo \\$! >>$STAGE/notes'], { detached: true, stdio: 'ignore' })"`;
  const plan = project.plan({ id: 'job', does: `${detach}; open folder "$PWD"; ${resumable.does}` });
  await repository.swarm(['submit', '--plan', plan, '--detach'], options);
  const agent = Number(await stage.waitFor('busy'));
  process.kill(pids.service, 'SIGKILL');

  await expect.poll(() => stage.turns('job')).toHaveLength(2);
  expect((await repository.swarm(['wait', 'last'], options)).exitCode).toBe(0);
  expect(await project.teamFile('job.txt')).toBe('before\nafter');
  expect([stage.notes().length, alive(agent, ...stage.notes().map(Number))]).toEqual([2, []]);
  const folder = await stage.waitFor('folder');
  expect(folder).toMatch(/^\S+$/);

  const { stdout } = await repository.swarm(['doctor', '--json'], options);
  const pulse = join(/"([^"]*Application Support[^"]*)"/.exec(stdout)[1], 'pulse.mark');
  const [before, heartbeats] = [macOs.psCalls(), new Set()];
  await expect.poll(() => heartbeats.add(statSync(pulse).mtimeMs).size).toBeGreaterThan(3);
  // Three processes are watched, and each may be due for its check once a minute.
  expect(macOs.psCalls() - before).toBeLessThanOrEqual(6);
  await repository.swarm(['clean'], options);
  expect(existsSync(folder)).toBe(false);
});

test('a run goes on in a worktree that is in the state folder, and clean removes that worktree later', async () => {
  const project = await newProject();
  const { repository, stage } = project;
  const HOME = scratchFolder();
  const data = join(HOME, 'Library', 'Application Support');
  const now = { env: { HOME, XDG_DATA_HOME: data } };
  // With SWARM_HOME, the same state folder has the layout of the last release.
  const before = { env: { HOME, SWARM_HOME: join(data, 'swarm') } };
  onTestFinished(async () => void (await repository.swarm(['down'], now)));
  const plan = project.plan({ id: 'job', does: `note "$PWD"; ${resumable.does}` });
  await repository.swarm(['submit', '--plan', plan, '--detach', '--yes'], before);
  await stage.waitFor('busy');
  await repository.swarm(['down'], before);

  expect((await repository.swarm(['wait', 'last'], now)).exitCode).toBe(0);
  expect(await project.teamFile('job.txt')).toBe('before\nafter');
  const [folder] = stage.notes();
  expect(stage.notes()).toEqual([expect.stringContaining('Application Support'), folder]);
  await repository.swarm(['clean'], now);
  expect(existsSync(folder)).toBe(false);
});
