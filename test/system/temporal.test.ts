// Tests what someone who connects directly to the embedded Temporal server can see and do.
import { Client, Connection } from '@temporalio/client';
import { expect, onTestFinished } from 'vitest';
import { test } from '../support/project.js';
import { temporalOf } from '../support/temporal.js';

const held = { id: 'held', prompt: 'Add the sessions table', does: 'open busy; wait_for go; echo > held.txt' };

test('the Web UI has readable ids and payloads, and history is kept for 30 days', async ({ project }) => {
  const { run } = await project.run({ id: 'job', prompt: 'Add the sessions table' });
  const { state, endpoint } = await temporalOf(project);
  const get = async (path) => (await fetch(`${endpoint.ui}/api/v1/namespaces/default${path}`)).json();

  expect((await get('')).config.workflowExecutionRetentionTtl).toBe(`${30 * 24 * 3600}s`);
  const ids = ['project', `leases/${project.team}`, `landing/${project.team}`, `run/${run}`, `run/${run}/task/job`];
  await expect
    .poll(async () => (await get('/workflows')).executions.map(({ execution }) => execution.workflowId))
    .toEqual(expect.arrayContaining(ids.map((id) => `${state.project}/${id}`)));
  const { history } = await get(`/workflows/${encodeURIComponent(`${state.project}/run/${run}`)}/history`);
  const [{ data }] = history.events[0].workflowExecutionStartedEventAttributes.input.payloads;
  expect(JSON.parse(Buffer.from(data, 'base64').toString()).title).toBe('Add the sessions table');
});

test('each workflow has a summary, and says what it waits for', async ({ project, stage }) => {
  const run = await project.start(held, {
    id: 'next',
    files: ['held.txt'],
    after: [],
    does: 'wait_for go; echo next > held.txt',
  });
  await project.untilStep(run, 'waiting for a lease');
  const { handle } = await temporalOf(project);
  const details = async (id) => (await handle(id).query('__temporal_workflow_metadata')).currentDetails;

  expect(await (await handle(`run/${run}/task/held`).describe()).staticSummary()).toBe('Add the sessions table');
  expect(await details(`run/${run}`)).toBe('Stage: tasks. Waiting for tasks held, next.');
  expect(await details(`leases/${project.team}`)).toMatch(/holds held.txt \(token 1\)\n\n- \w+ waits for a lease/);
  await expect
    .poll(async () => [await details(`run/${run}/task/held`), await details(`run/${run}/task/next`)].sort())
    .toEqual(['Waiting for a lease on held.txt.', 'Waiting for a to finish attempt 1.']);
  stage.open('go');
});

test('a client without the key starts nothing, and its signals are dropped', async ({ project, stage }) => {
  const run = await project.client.submit({ plan: project.plan('job'), approvePlan: true });
  await project.client.wait(run);
  const { state, endpoint } = await temporalOf(project);
  const connection = await Connection.connect({ address: endpoint.address });
  onTestFinished(() => connection.close());
  const stranger = new Client({ connection });

  const genuine = JSON.parse(state.read('runs', run, 'run.json'));
  const copy = stranger.workflow.execute('runWorkflow', {
    workflowId: 'copy',
    taskQueue: state.project,
    args: [{ ...genuine, stages: genuine.stages.slice(1) }],
  });
  await expect(copy).rejects.toMatchObject({ cause: { message: "the input was not signed with this project's key" } });
  const [{ workflowExecutionStartedEventAttributes: signed }] = (
    await stranger.workflow.getHandle(`${state.project}/run/${run}`).fetchHistory()
  ).events;
  const startCopy = async (workflowId, name = 'runWorkflow') => {
    const start = {
      namespace: 'default',
      workflowId,
      workflowType: { name },
      taskQueue: { name: state.project },
      input: signed.input,
    };
    await connection.workflowService.startWorkflowExecution({ ...start, requestId: crypto.randomUUID() });
    return stranger.workflow.getHandle(workflowId).result();
  };
  for (const name of ['runWorkflow', 'taskWorkflow']) {
    await expect(startCopy(name, name)).rejects.toMatchObject({
      cause: { message: 'the input was signed for another workflow' },
    });
  }
  const approval = { key: 'k', body: { from: 'a stranger', reason: '' } };
  await stranger.workflow.getHandle(`${state.project}/run/${run}`).signal('approve', approval);

  expect((await project.client.status(run)).status).toBe('waiting');
  expect(stage.turns()).toEqual([]);
  await project.client.approve(run);
  expect((await project.client.wait(run)).status).toBe('completed');

  await stranger.workflow.getHandle(`${state.project}/run/${run}`).result();
  await expect(startCopy(`${state.project}/run/${run}`)).rejects.toMatchObject({
    cause: { message: `run ${run} has ended` },
  });
  expect(await project.client.status(run)).toMatchObject({ status: 'completed' });
  expect(stage.turns()).toHaveLength(1);
});

test("Temporal's Web UI gets a run's outcome, and its request at the top of the input", async ({ project, stage }) => {
  stage.script('main', 'exit 1');
  const { run } = await project.client.wait(await project.client.submit({ request: 'Add a limit', agent: 'a' }));
  const cancelled = await project.start(held);
  await project.client.cancel(cancelled);
  const temporal = await temporalOf(project);
  const statusOf = async (id) => (await temporal.handle(`run/${id}`).describe()).status.name;

  await expect.poll(() => Promise.all([run, cancelled].map(statusOf))).toEqual(['FAILED', 'CANCELLED']);
  const [{ workflowExecutionStartedEventAttributes: started }] = await temporal.events(`run/${run}`);
  expect(String(started.input.payloads[0].data)).toMatch(/^{"title":"Add a limit","context":{"request":"Add a limit"/);
});

test('a malformed signal is dropped and logged, and a duplicate signal counts once', async ({ project, stage }) => {
  const run = await project.start(held);
  await stage.waitFor('busy');
  const temporal = await temporalOf(project);
  const comment = { id: 'c1', from: 'user', content: 'Once only', blocking: false, at: 0 };

  await temporal.signal(`leases/${project.team}`, 'acquire', { paths: 7 });
  await temporal.signal(`run/${run}`, 'comment', comment, 'same key');
  await temporal.signal(`run/${run}`, 'comment', { ...comment, id: 'c2' }, 'same key');
  stage.open('go');

  expect((await project.client.wait(run)).status).toBe('completed');
  expect((await project.steps(run)).filter((step) => step.includes('Once only'))).toHaveLength(1);
  expect(temporal.state.read('service.log')).toContain('Dropped a signal that was unsigned or malformed');
});

test('a run that is terminated from outside is reported as failed, and can be retried', async ({ project, stage }) => {
  project.configure({ limits: { runs: 1 } });
  const run = await project.start('first', { ...held, after: ['first'] });
  await stage.waitFor('busy');
  await (await temporalOf(project)).handle(`run/${run}`).terminate();

  expect(await project.client.wait(run)).toMatchObject({ status: 'failed', tasks: [{ status: 'landed' }, {}] });
  const retried = await project.client.retry(run);
  stage.open('go');
  expect((await project.client.wait(retried)).status).toBe('completed');
  expect(await project.landed()).toEqual(['first', 'held']);
});

test('a run is not left waiting for a shared workflow that was terminated', async ({ project, stage }) => {
  const run = await project.start(held, { id: 'next', after: [held.id] });
  await stage.waitFor('busy');
  await (await temporalOf(project)).handle(`leases/${project.team}`).terminate();
  expect((await project.client.wait(run)).status).toBe('cancelled');
  stage.open('go');
  expect((await project.client.wait(await project.client.retry(run))).status).toBe('completed');
});

test('a call takes effect once, even if it is repeated as an update or as a signal', async ({ project }) => {
  await project.run('first');
  const temporal = await temporalOf(project);
  const table = `leases/${project.team}`;
  // Any running workflow can play the role of the task. Its history shows the signals that it received.
  const from = `${temporal.state.project}/landing/${project.team}`;
  const body = {
    ticket: 't',
    workflow: from,
    run: 'r',
    task: 'mine',
    paths: ['a'],
    priority: 'low',
    ttlMs: 600_000,
    maxHoldMs: 600_000,
  };
  const call = () =>
    temporal.handle(table).executeUpdate('call', { args: [{ name: 'acquire', key: 'k', body, from }] });

  const answers = await call();
  expect(answers).toMatchObject([{ name: 'granted', body: { ticket: 't' } }]);
  expect(await call()).toEqual(answers);
  expect(await temporal.signalsTo(`landing/${project.team}`)).not.toContain('granted');
  await temporal.signal(table, 'acquire', body, 'k');
  await expect.poll(() => temporal.signalsTo(`landing/${project.team}`)).toContain('granted');
  expect((await temporal.status(table)).held).toMatchObject([{ task: 'mine', token: answers[0].body.token }]);
});
