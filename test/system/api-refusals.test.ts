import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { io } from 'socket.io-client';
import { createApiClient } from 'swarm/api';
import { expect } from 'vitest';
import { PATH_PARAMETER, ROUTES } from '../../src/api/routes.js';
import { apiOf, send, watching } from '../support/api.js';
import { HUMANS } from '../support/humans.js';
import { plannedTask } from '../support/meetings.js';
import { test } from '../support/project.js';

test('every route and the socket require the token', async ({ project }) => {
  const { url, token } = await apiOf(project);
  const routes = [
    ...Object.values(ROUTES),
    ...['/api/openapi.json', '/api/none', '/%61pi/runs'].map((path) => ({ method: 'GET', path })),
  ];
  for (const { method, path } of routes) {
    for (const headers of [{}, { authorization: `Bearer ${token}x` }]) {
      const { status } = await send(url, { method, path: path.replace(PATH_PARAMETER, 'last'), headers });
      expect([method, path, status]).toEqual([method, path, 401]);
    }
  }
  const stranger = watching(createApiClient({ url, token: 'guess' }), 'runs');
  await expect.poll(() => stranger).toMatchObject({ states: ['refused'], errors: [{ status: 401 }], values: [] });
});

test('a foreign Host or Origin is refused, even with a valid token', async ({ project }) => {
  const { url, token } = await apiOf(project);
  const authorization = `Bearer ${token}`;
  for (const foreign of [
    { host: 'evil.example' },
    { host: '127.0.0.1.evil.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
  ]) {
    for (const path of ['/api/runs', '/', '/socket.io/?EIO=4&transport=polling']) {
      expect((await send(url, { path, headers: { authorization, ...foreign } })).status).toBe(403);
    }
    const socket = io(url, { auth: { token }, extraHeaders: foreign, transports: ['websocket'], reconnection: false });
    expect(
      await new Promise((resolve) =>
        socket.on('connect', () => resolve('in')).on('connect_error', () => resolve('out')),
      ),
    ).toBe('out');
  }
  expect(
    (
      await send(url, {
        path: '/api/runs',
        headers: { authorization, host: 'localhost:9', origin: 'http://localhost:9' },
      })
    ).status,
  ).toBe(200);
});

test('an invalid request gets an error that names the field, and starts no run', async ({ project }) => {
  const { url, token, api } = await apiOf(project);
  const before = await project.client.runs();
  const cases = [
    ['/api/requests', {}, 400, 'content'],
    ['/api/requests', { content: 7 }, 400, 'content'],
    ['/api/requests', { content: ' ' }, 400, 'content'],
    ['/api/requests', { content: 'x'.repeat(300_000) }, 400, 'content'],
    ['/api/requests', { content: 'x', priority: 'soon' }, 400, 'priority'],
    ['/api/requests', { content: 'x', colour: 'red' }, 400, 'colour'],
    ['/api/requests', { content: 'x', target_files: ['../x'] }, 400, 'target_files[0]'],
    ['/api/requests', { content: 'x'.repeat(2_000_000) }, 413, 'body'],
    ['/api/requests', '{ not json', 400, 'body'],
    ['/api/requests', [], 400, 'body'],
    ['/api/runs', {}, 400, 'request'],
    ['/api/runs', { plan: '/etc/passwd' }, 400, 'plan'],
    ['/api/runs', { request: 'x', agent: 'nobody' }, 400, 'agent'],
    ['/api/runs', { request: 'x', budget: 'lots' }, 400, 'budget'],
    ['/api/runs', { request: 'x', branch: '--force' }, 400, 'branch'],
    ['/api/runs', { request: 'x', attach: ['AAAA'] }, 400, 'attach'],
    ['/api/runs', { tasks: [plannedTask('a', { after: ['b'] })] }, 400, 'tasks[0].after[0]'],
    ['/api/meetings', { question: 'x', agents: ['nobody'] }, 400, 'agents'],
    ['/api/runs/none-such/pause', '', 404, null],
  ];
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
  for (const [path, body, status, field] of cases) {
    const answer = await send(url, {
      method: 'POST',
      path,
      headers,
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    expect
      .soft([answer.status, JSON.parse(answer.text)])
      .toMatchObject([status, { field, error: expect.stringContaining(field ?? 'none-such') }]);
  }
  await expect(api.events({ since: -1 })).rejects.toMatchObject({ status: 400, field: 'since' });
  expect(await project.client.runs()).toEqual(before);
});

test('a broken humans.json is left unchanged', async ({ project, repository }) => {
  const { api } = await apiOf(project);
  repository.write(HUMANS, '{ "task_requests": [ oops');
  await expect(api.request({ content: 'x' })).rejects.toMatchObject({
    status: 409,
    message: expect.stringContaining('humans.json:1:'),
  });
  expect(repository.read(HUMANS)).toBe('{ "task_requests": [ oops');
  expect((await api.project()).problems).toHaveLength(1);
});

test('the server serves no files except the web app and the records', async ({ project, repository }) => {
  const { url, token, api } = await apiOf(project);
  const { run, report } = await project.run('job');
  const paths = [
    '/../package.json',
    '/%2e%2e/%2e%2e/package.json',
    '/assets/..%2f..%2fworkflow-bundle.cjs',
    '//etc/passwd',
    `/api/runs/..%2f..%2fkey`,
    `/api/runs/${run}/meetings/..%2frun`,
    `/api/runs/${run}/diff?task=--output=x`,
  ];
  for (const path of paths) {
    expect([path, (await send(url, { path, headers: { authorization: `Bearer ${token}` } })).status]).toEqual([
      path,
      404,
    ]);
  }
  rmSync(join(repository.root, report));
  symlinkSync(join(repository.root, 'README.md'), join(repository.root, report));
  await expect(api.report({ run })).rejects.toMatchObject({ status: 404 });
});
