import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { ROUTES } from '../../src/api/routes.js';
import { apiOf, send, watching } from '../support/api.js';
import { HUMANS } from '../support/humans.js';
import { agreeableTeam, OBJECT, plannedTask } from '../support/meetings.js';
import { statuses, test } from '../support/project.js';
import { CHECKOUT } from '../support/repository.js';

test('a request is written to humans.json, and the API reports its run as `swarm status` does', async ({
  project,
  repository,
}) => {
  agreeableTeam(project);
  const { api } = await apiOf(project);
  const request = { content: 'make it faster', priority: 'normal', target_files: ['cache.txt'], id: 'mine' };
  const receipt = await api.request(request);
  const { run } = receipt;
  expect(receipt).toMatchObject({ id: 'mine', status: 'accepted', reason: null });
  expect((await api.request(request)).run).toBe(run);
  await project.client.wait(run);

  expect(repository.read(HUMANS)).toMatch(/\/\/ Save an entry[^]*"content": "make it faster"/);
  const printed = async (...args) => JSON.parse((await repository.swarm(['status', ...args, '--json'])).stdout);
  expect(await api.status({ run })).toEqual(await printed(run));
  expect(await api.runs()).toEqual(await printed());

  expect(await api.meeting({ run, meeting: 'planning' })).toMatchObject({
    outcome: 'consensus',
    attendance: [{ who: 'agent-1', role: 'architect', status: 'arrived' }, {}, {}],
    drafts: [{ proposal: 'Add a cache.' }, {}, {}],
    discussion: [{ draft: { proposal: 'One cache for all.' }, reviews: [{ verdict: 'accept' }, {}, {}] }],
  });
  expect((await api.minutes({ run, meeting: 'planning' })).markdown).toContain('One cache for all.');
  expect((await api.report({ run })).markdown).toContain('make it faster');
  expect((await api.diff({ run, task: 'cache' })).patch).toContain('+cache');
  expect((await api.run({ run })).temporal_url).toMatch(/^http:\/\/127.+\/workflows\/.+%2Frun%2F/);
  expect(await api.task({ run, task: 'cache' })).toMatchObject({
    prompt: 'Do cache',
    temporal_url: expect.stringContaining('task%2Fcache'),
  });
  const { spans } = await api.timeline({ run });
  expect(spans.filter(({ subject }) => subject === 'cache').map(({ phase }) => phase)).toEqual([
    'lease',
    'agent',
    'work',
    'landing',
  ]);

  expect((await api.branchDiff()).files).toEqual(['cache.txt']);
  expect(await api.apply({ run })).toMatchObject({ commits: 1 });
  await project.client.wait((await api.revert({ run })).run);
  expect(await api.applyBranch()).toMatchObject({ commits: 1 });
  expect(repository.has('cache.txt')).toBe(false);
});

test('the API can control a run in the same ways as the CLI', async ({ project, stage }) => {
  const { api } = await apiOf(project);
  stage.script(
    'mine',
    'spend 10 0.5; if is_open again; then echo done > mine.txt; else echo half > mine.txt; open busy; wait_for never; fi',
  );
  const { run } = await api.submit({ tasks: [plannedTask('theirs')], approve_plan: true, budget: 2 });
  const { needs } = await project.client.wait(run);

  await expect(api.approve({ run, need: 'an earlier one' })).rejects.toMatchObject({ status: 409 });
  await api.approve({ run, need: needs.id, tasks: [plannedTask('mine')] });
  await stage.waitFor('busy');
  const rival = await api.submit({ tasks: [plannedTask('rival', { files: ['mine.txt'] })] });
  await expect
    .poll(() => api.team())
    .toMatchObject({
      agents: [{ id: 'a', status: 'working', tasks: [{ run, task: 'mine' }] }],
      leases: { held: [{ task: 'mine', paths: ['mine.txt'] }], awaited: [{ task: 'rival' }] },
      budgets: [{ run, limit: 'usd', most: 2 }],
    });
  await api.cancel({ run: rival.run });

  await api.comment({ run, content: 'Mind the cache' });
  expect((await api.pause({ run })).status).toBe('paused');
  expect(await api.resume({ run, budget: 5 })).toMatchObject({ status: 'running', budget: { usd: 5 } });
  await expect(api.retry({ run })).rejects.toMatchObject({ status: 409 });
  expect((await api.cancel({ run })).status).toBe('cancelled');
  expect((await api.diff({ run, task: 'mine' })).patch).toContain('+half');

  stage.open('again');
  await api.retry({ run });
  expect(statuses(await project.client.wait(run))).toEqual({ mine: 'landed' });
  expect(stage.turns('mine').at(-1).prompt).toContain('Mind the cache');
});

test('a guest arrives, comments and decides through the API', async ({ project, stage }) => {
  agreeableTeam(project, {
    rules: { max_rounds: 1, at_limit: 'ask' },
    meetings: { question: { guests: ['user001'] } },
  });
  stage.reply('review.agent-3', OBJECT);
  const { api } = await apiOf(project);
  const { run } = await api.meet({ question: 'Which cache?' });
  await project.client.wait(run);
  expect((await api.meeting({ run, meeting: 'question' })).attendance.at(-1)).toMatchObject({
    who: 'user001',
    status: 'awaited',
  });

  await api.commentOnMeeting({ meeting: 'question', content: 'A small one', from: 'user002' });
  await api.arrive({ meeting: run });
  await expect
    .poll(() => api.meeting({ run, meeting: 'question' }))
    .toMatchObject({
      needs: { kind: 'decision' },
      objections: [{ author: 'agent-3', settled_in: null }],
      comments: [{ from: 'user002', content: 'A small one' }],
    });
  await api.reject({ run, reason: 'Neither', from: 'user001' });
  expect((await project.client.wait(run)).error).toContain('user001 rejected');
});

test('the OpenAPI document describes every route', async ({ project }) => {
  const { url, token } = await apiOf(project);
  const { openapi, paths } = JSON.parse(
    (await send(url, { path: '/api/openapi.json', headers: { authorization: `Bearer ${token}` } })).text,
  );
  expect(openapi).toBe('3.1.0');
  const described = Object.values(paths).flatMap((methods) =>
    Object.values(methods).map(({ operationId }) => operationId),
  );
  expect(described.sort()).toEqual(Object.keys(ROUTES).sort());
  expect(paths['/api/requests'].post.requestBody.content['application/json'].schema.required).toEqual(['content']);
  expect(paths['/api/runs/{run}'].get.responses[200].content['application/json'].schema.required).toContain(
    'waiting_for',
  );
});

test('a client misses no event across a service crash, and a stalled client blocks no other client', async ({
  project,
  stage,
}) => {
  const { api, pids } = await apiOf(project);
  const { next: since } = await api.events();
  const run = await project.start(
    { id: 'one', does: 'seq 1500; open busy; wait_for go; echo > one.txt' },
    { id: 'two', after: ['one'] },
  );
  const [events, log] = [watching(api, 'events', { since }), watching(api, 'log', { run, from: 0 })];

  const stalled = { statuses: [], goOn: () => undefined };
  const pause = new Promise((resolve) => (stalled.goOn = () => resolve(null)));
  const live = api.live();
  onTestFinished(() => live.close());
  await stage.waitFor('busy');
  await expect.poll(() => log.values.length).toBeGreaterThan(0);
  process.kill(pids.service, 'SIGKILL');
  await expect.poll(() => log.states.at(-1) === 'connected' && log.states.includes('disconnected')).toBe(true);

  live.watch('run', { run }, { onValue: ({ status }) => stalled.statuses.push(status) && pause });
  await expect.poll(() => stalled.statuses).toEqual(['running']);
  stage.open('go');
  await expect.poll(() => events.values.at(-1).events.at(-1)).toMatchObject({ type: 'run_ended', run });
  expect(events.values.flatMap((page) => page.events)).toEqual((await api.events({ since })).events);
  const { entries } = await api.log({ run, from: 0, limit: 5000 });
  await expect.poll(() => log.values.flatMap((page) => page.entries)).toEqual(entries);

  stalled.goOn();
  await expect.poll(() => stalled.statuses).toEqual(['running', 'completed']);
});

test('a watch of an unknown run or topic is refused', async ({ project }) => {
  const { api } = await apiOf(project);
  const watches = [
    watching(api, 'run', { run: 'none-such' }),
    watching(api, 'log', { run: 7 }),
    watching(api, 'weather'),
  ];
  await expect
    .poll(() => watches.flatMap(({ errors }) => errors))
    .toMatchObject([{ status: 404 }, { status: 400, field: 'run' }, { status: 400, field: 'topic' }]);
});

test('the API example follows a request until its run ends', async ({ project }) => {
  agreeableTeam(project);
  const input = JSON.stringify(await project.client.up());
  const { stdout } = await execa('node', [join(CHECKOUT, 'examples/api/request-and-follow.js'), 'add a cache'], {
    input,
  });
  expect(stdout).toMatch(/^run: roles[^]*add-a-cache-\w+ is completed$/);
});

test('a run can be submitted to continue although the baseline checks fail', async ({ project }) => {
  project.configure({ checks: ['test -e fix.txt'], failing_checks: 'ask' });
  const { api } = await apiOf(project);
  const { run } = await api.submit({ tasks: [plannedTask('fix')], despite_failing_checks: true });
  expect(statuses(await project.client.wait(run))).toEqual({ fix: 'landed' });
});
