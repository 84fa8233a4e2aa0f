// Tests a coordinator and two workers on one Temporal server. Each has its own home folder and clone.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { agreeableTeam, draft, plannedTask, request } from '../support/meetings.js';
import { newProject, taskOf } from '../support/project.js';
import { scratchFolder, TestRepository } from '../support/repository.js';
import { say } from '../support/stage.js';
import { startOwnServer } from '../support/temporal.js';

beforeAll(() => startOwnServer());

/** Starts a proxy to the Temporal server, whose connections the test can cut. */
async function tcpProxy() {
  const sockets = new Set();
  const line = {
    isCut: false,
    address: '',
    cut: () => ((line.isCut = true), sockets.forEach((socket) => socket.destroy())),
  };
  const proxy = createServer((near) => {
    const far = connect(Number(process.env.TEMPORAL_ADDRESS.split(':')[1]), '127.0.0.1');
    for (const socket of [near, far]) sockets.add(socket.on('error', () => undefined));
    near.pipe(far).pipe(near);
    if (line.isCut) line.cut();
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  return Object.assign(line, { address: `127.0.0.1:${proxy.address().port}` });
}

/** The coordinator has no agent of its own, and each worker has one agent called `agent`. */
async function fleet(settings = {}) {
  const project = await newProject();
  const { repository, stage } = project;
  const remote = new TestRepository();
  await remote.git('clone', '--quiet', '--bare', repository.root, '.');
  await repository.git('remote', 'add', 'origin', remote.root);
  await repository.commit({ 'unpushed.txt': 'only here' });
  agreeableTeam(project, { agents: [], ...settings });
  await project.client.up();
  const { stdout: SWARM_INVITATION } = await repository.swarm(['worker', '--invite']);

  async function join(name) {
    const [clone, line] = [new TestRepository(), await tcpProxy()];
    await clone.git('clone', '--quiet', remote.root, '.');
    clone.write('.doc/swarm.yaml', JSON.stringify({ agents: [stage.agent('agent')] }));
    const worker = clone.swarm(['worker', '--yes', '--name', name], {
      env: { HOME: scratchFolder(), TEMPORAL_ADDRESS: line.address, SWARM_INVITATION },
    });
    onTestFinished(async () => void (worker.kill(), await worker));
    await expect.poll(hosts, { interval: 300 }).toContain(`${name} online`);
    return { clone, line, worker };
  }
  const hosts = async () => (await project.client.overview()).hosts.map(({ id, status }) => `${id} ${status}`);
  return { project, stage, remote, hosts, east: await join('east'), west: await join('west') };
}

test('agents on two hosts meet, work and repair, and their commits are transferred through the git remote', async () => {
  const { project, stage, remote, east, hosts } = await fleet({ checks: ['test ! -e broken'] });
  const assignments = ['agent', 'agent-west'].map((agent) => ({ agent, role: 'developer' }));
  stage.reply('roles', { meeting: true, assignments });
  stage.reply(
    'chair',
    draft('Two parts.', [
      plannedTask('one', { agent: 'agent' }),
      plannedTask('two', { agent: 'agent-west', after: ['one'] }),
    ]),
  );
  stage.script(
    'one',
    '[ $SWARM_ATTEMPT = 1 ] && { cat unpushed.txt > one.txt; touch broken; } || rm broken; note "$HOME ${SWARM_INVITATION:-}"',
  );
  stage.script('two', 'cat one.txt > two.txt; note "$HOME ${SWARM_INVITATION:-}"');
  const run = await request(project, { request: `make it faster\n${'Some background. '.repeat(4000)}` });

  expect(run).toMatchObject({ status: 'completed', roles_assigned_by: 'model', meetings: [{ outcome: 'consensus' }] });
  expect(run.tasks).toMatchObject([
    { agent: 'agent', attempts: 2 },
    { agent: 'agent-west', attempts: 1 },
  ]);
  expect(await project.teamFile('two.txt')).toBe('only here');
  expect(new Set([...stage.notes(), `${process.env.HOME} `]).size).toBe(3);
  expect(stage.notes().join()).not.toContain(':');
  await expect.poll(() => remote.git('for-each-ref', '--format=%(refname)')).toBe('refs/heads/main');
  expect((await project.repository.swarm(['status'])).stdout).toMatch(
    /Hosts\n +east +online +agent\n +west +online +agent-west/,
  );
  await expect(project.client.submit({ request: 'x', class: 'local_privacy' })).rejects.toThrow('Nothing was sent');

  east.worker.kill();
  expect((await east.worker).exitCode).toBe(0);
  expect(await hosts()).toEqual(['east silent', 'west online']);
});

test('a disconnected host loses its task, and cannot land its work when it reconnects', async () => {
  const { project, stage, east, hosts } = await fleet({ limits: { lease_ttl: '6s', attempts: 1 } });
  stage.script('job.agent', 'echo east > job.txt; open east; wait_for back; echo late >> job.txt');
  stage.script('job.agent-west', 'echo west > job.txt; open west; wait_for go');
  const id = await project.start('job');
  await stage.waitFor('east');
  east.line.cut();

  await stage.waitFor('west');
  expect(await hosts()).toEqual(['east silent', 'west online']);
  stage.open('back');
  const saved = () => east.clone.show(`refs/swarm/${id}/job`, 'job.txt');
  await expect.poll(saved).toBe('east\nlate');
  east.line.isCut = false;
  await expect.poll(hosts, { interval: 300 }).toEqual(['east online', 'west online']);
  stage.open('go');

  expect(taskOf(await project.client.wait(id), 'job')).toMatchObject({
    status: 'landed',
    agent: 'agent-west',
    attempts: 1,
  });
  expect(await project.landed()).toEqual(['job']);
  expect(await project.teamFile('job.txt')).toBe('west');
});

test.for([
  [{ TEMPORAL_ADDRESS: '' }, 'Set TEMPORAL_ADDRESS'],
  [{ SWARM_INVITATION: 'guess' }, 'Set SWARM_INVITATION'],
  [{}, 'this clone has none called "origin"'],
])('a worker with %j is refused', async ([env, message]) => {
  const { repository } = await newProject();
  const result = await repository.swarm(['worker', '--yes'], {
    env: { SWARM_INVITATION: `shop:${'0'.repeat(64)}`, ...env },
  });
  expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
});

test('candidates are made on two hosts, and each is verified on the other', async () => {
  const { project, stage } = await fleet();
  stage.script('main.agent', 'echo short > out');
  stage.script('main.agent-west', 'printf "short\\nzero\\n" > out');
  const findings = [{ title: 'No zero', evidence: '', command: 'grep zero out' }];
  stage.script('verify', `note $SWARM_AGENT $(cat out); ${say({ findings })}`);
  const run = await request(project, { bestOf: 2 });

  expect(stage.notes().sort()).toEqual(['agent short zero', 'agent-west short']);
  expect(run.tasks[0]).toMatchObject({ status: 'landed', agent: 'agent-west', verifier: 'agent' });
  expect(await project.teamFile('out')).toBe('short\nzero');
});
