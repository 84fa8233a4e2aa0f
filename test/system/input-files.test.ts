import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import iconv from 'iconv-lite';
import { expect, onTestFinished } from 'vitest';
import { apiOf, send } from '../support/api.js';
import { HUMANS } from '../support/humans.js';
import { statuses, test } from '../support/project.js';
import { CLI } from '../support/repository.js';

const READ_AS_GBK = 'was read as GBK (Simplified Chinese); if it is in another language, save it as UTF-8';
const TOO_DEEP = 'is nested deeper than the limit of 100 levels';
const DEEP = '['.repeat(200_000) + ']'.repeat(200_000);
const plan = (prompt, encoding) => iconv.encode(`tasks:\n  - { id: job, prompt: ${prompt} }\n`, encoding);

test('submit and approve say that they read a plan as GBK', async ({ project, repository, stage }) => {
  repository.write('plan.yaml', plan('修复登录', 'gbk'));
  const submitted = await repository.swarm(['submit', '--plan', 'plan.yaml', '--approve-plan', '--yes']);
  expect(submitted.stderr).toContain(`plan.yaml ${READ_AS_GBK}.`);

  repository.write('edited.yaml', plan('修复注册', 'gbk'));
  const edited = join(repository.root, 'edited.yaml');
  await project.client.approve('last', '', { plan: edited });
  await project.client.wait('last');
  expect(project.notices).toContain(`${edited} ${READ_AS_GBK}.`);
  expect(stage.turns('job')[0].prompt).toContain('修复注册');
});

test('each command that starts work or checks the setup says that it read the settings as GBK', async ({
  project,
  repository,
}) => {
  repository.write('.doc/swarm.yaml', iconv.encode(`# 保持简单\n${repository.read('.doc/swarm.yaml')}`, 'gbk'));
  for (const args of [['init'], ['doctor'], ['up'], ['submit', '--plan', project.plan('job')]]) {
    const { stdout, stderr } = await repository.swarm([...args, '--yes']);
    expect(`${stdout}\n${stderr}`.split(`.doc/swarm.yaml ${READ_AS_GBK}`), args[0]).toHaveLength(2);
  }
});

test('a request on stdin is decoded like a file', async ({ project, repository, stage }) => {
  const submit = (input) => repository.swarm(['submit', '-', '--agent', 'a', '--yes'], { input });
  expect(await submit(iconv.encode('버튼 색상 변경', 'cp949'))).toMatchObject({
    exitCode: 2,
    stderr: 'error: stdin:1: is not UTF-8, UTF-16 or GBK text; save it as UTF-8',
  });
  expect(await project.client.runs()).not.toContainEqual(expect.objectContaining({ branch: project.team }));

  expect((await submit(iconv.encode('修复登录', 'gbk'))).stderr).toContain(`The text on stdin ${READ_AS_GBK}.`);
  expect(stage.turns('main')[0].prompt).toContain('修复登录');
});

test('the service says in humans.json that it read a request as GBK', async ({ project, repository, stage }) => {
  stage.script('main', 'wait_for never');
  await project.client.up();
  const request = { content: '修复登录', priority: 'high', urgent: true };
  repository.write(HUMANS, iconv.encode(JSON.stringify({ task_requests: [request] }), 'gbk'));
  await expect.poll(() => repository.read(HUMANS)).toContain(`"status_reason": "this file ${READ_AS_GBK}"`);
});

test('a deep plan is refused with the limit', async ({ project: { repository } }) => {
  repository.write('plan.yaml', `tasks: ${'['.repeat(200_000)}`);
  expect(await repository.swarm(['submit', '--plan', 'plan.yaml', '--yes'])).toMatchObject({
    exitCode: 2,
    stderr: `error: plan.yaml:1:107: this ${TOO_DEEP}`,
  });
});

test('the service reports deep files and refuses deep bodies, and its runs go on', async ({
  project,
  repository,
  stage,
}) => {
  const { url, token, api } = await apiOf(project);
  const { pids } = await project.client.up();
  const run = await project.start({ id: 'job', does: 'wait_for go; echo > job.txt' });
  for (const file of ['.doc/swarm.yaml', HUMANS]) repository.write(file, `{"a": ${DEEP}}`);

  expect((await api.project()).problems).toEqual([
    `.doc/swarm.yaml:1:106: this ${TOO_DEEP}`,
    `${HUMANS}:1:106: this ${TOO_DEEP}`,
  ]);
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
  const answer = await send(url, { method: 'POST', path: '/api/runs', headers, body: `{"tasks": ${DEEP}}` });
  expect([answer.status, JSON.parse(answer.text)]).toEqual([400, { error: `tasks: ${TOO_DEEP}`, field: 'tasks' }]);

  stage.open('go');
  expect(statuses(await project.client.wait(run))).toEqual({ job: 'landed' });
  expect((await project.client.up()).pids.service).toBe(pids.service);
});

test('the MCP server names a deep argument, and goes on serving', async ({ project: { repository } }) => {
  const server = execa('node', [CLI, 'mcp'], { cwd: repository.root });
  onTestFinished(async () => {
    server.stdin.end();
    await server;
  });
  const answers = createInterface(server.stdout)[Symbol.asyncIterator]();
  // The SDK's client cannot serialise such a value, so the messages are written by hand.
  const ask = async (method, params) => {
    server.stdin.write(
      `{"jsonrpc": "2.0", "id": "${crypto.randomUUID()}", "method": "${method}", "params": ${params}}\n`,
    );
    return JSON.parse((await answers.next()).value).result;
  };
  const clientInfo = { name: 'test', version: '1' };
  await ask('initialize', JSON.stringify({ protocolVersion: '2025-06-18', capabilities: {}, clientInfo }));

  expect(await ask('tools/call', `{"name": "submit", "arguments": {"request": "x", "files": ${DEEP}}}`)).toMatchObject({
    isError: true,
    content: [{ text: expect.stringMatching(/files.*expected string, received array/s) }],
  });
  const status = await ask(
    'tools/call',
    `{"name": "status", "arguments": {"other": ${DEEP}}, "_meta": {"a": ${DEEP}}}`,
  );
  expect(JSON.parse(status.content[0].text)).toHaveProperty('runs');
});
