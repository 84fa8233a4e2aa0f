// The real workflows on a real server. The activities are stubs, so that a test can lose or delay any one message.
import { join } from 'node:path';
import { Client } from '@temporalio/client';
import { DefaultLogger, NativeConnection, Runtime, Worker } from '@temporalio/worker';
import { beforeAll, describe, expect, test } from 'vitest';
import { createSharedWorkflowActivities } from '../../activities/shared-workflows.js';
import { BudgetTracker } from '../../activities/support/budget-tracker.js';
import { settingsFrom } from '../../src/config/settings-files.js';
import { NO_USAGE } from '../../src/core/budget/usage.js';
import { taskQueue, workflowId } from '../../src/core/ids.js';
import { planTask } from '../../src/core/plan/schema.js';
import { newRun, pendingTask } from '../../src/core/run/state.js';
import { queryStatus } from '../../src/temporal/connection.js';
import { sharedWorkflow, startOptions } from '../../src/temporal/shared-workflows.js';
import { CHECKOUT } from '../support/repository.js';
import { startOwnServer } from '../support/temporal.js';

Runtime.install({ logger: new DefaultLogger('ERROR') });
const AGENTS = [{ id: 'a', host: 'local', slots: 1, capabilities: [] }];
let connection;
let client;

beforeAll(async () => {
  const stopServer = await startOwnServer();
  connection = await NativeConnection.connect({ address: process.env.TEMPORAL_ADDRESS });
  client = new Client({ connection });
  return async () => {
    await connection.close();
    await stopServer();
  };
});

/** Runs `body` with workers for a new project. `replace` gets the usual activities, and returns those to replace. */
async function withProject(replace, body, workerOptions = {}) {
  const project = crypto.randomUUID();
  const received = [];
  const ignore = { fn: () => undefined };
  const usual = {
    ...createSharedWorkflowActivities({ temporal: client, records: { hasFinished: () => false } }),
    ...Object.fromEntries(['saveRun', 'takeInCommits', 'freeWorktree'].map((name) => [name, async () => null])),
    takenOff: async () => [],
    buildCandidate: async (_, [{ ticket }]) => ({ applied: [{ ticket, commit: 'landed' }], settled: [] }),
    advanceBranch: async () => ({ outcome: 'advanced' }),
  };
  const change = { base: 'base', commit: 'work', paths: ['job.txt'] };
  const nothing = { failure: null, summary: '', leaks: [], withheld: [], conflicted: [], unresolved: [] };
  const host = await Worker.create({
    connection,
    taskQueue: taskQueue.host(project, 'local'),
    activities: { work: async () => ({ ...nothing, usage: NO_USAGE, change }) },
  });
  const coordinator = await Worker.create({
    connection,
    taskQueue: project,
    workflowBundle: { codePath: join(CHECKOUT, 'dist/workflow-bundle.cjs') },
    activities: { ...usual, ...replace(usual) },
    ...workerOptions,
    sinks: {
      runLog: { step: ignore },
      status: { publish: ignore, signalReceived: { fn: (_, name) => void received.push(name) } },
    },
  });
  await host.runUntil(coordinator.runUntil(() => body({ project, received })));
}

function startProjectWorkflow(project) {
  const shared = sharedWorkflow.project(project);
  return client.workflow.start(shared.type, startOptions(project, shared));
}

function runOneTask(project) {
  // The lease must not expire, which would also make the task ask again.
  const { limits } = settingsFrom('limits: { lease_ttl: 1h }');
  const context = { project, run: 'run', pass: 1, branch: 'team', priority: 'medium', agents: AGENTS, limits };
  const run = newRun({
    kind: 'plan',
    context: { ...context, language: 'en', setup: [], checks: [], budget: {} },
    tasks: [pendingTask(planTask({ id: 'job', prompt: 'Do it', files: ['job.txt'] }))],
    submittedAt: Date.now(),
  });
  const options = { workflowId: workflowId.run(project, 'run'), taskQueue: project, args: [run] };
  return client.workflow.execute('runWorkflow', options);
}

async function signalsTo(id) {
  const { events } = await client.workflow.getHandle(id).fetchHistory();
  return events.flatMap((event) => event.workflowExecutionSignaledEventAttributes?.signalName ?? []);
}

test.for([
  ['as a signal', (handle, message) => handle.signal(message.name, message)],
  ['as another update', (handle, message) => handle.executeUpdate('call', { args: [message] })],
])('a claim that times out during an audit, and is sent again %s, gets its grant', async ([, sendAgain]) => {
  const audit = { hasBegun: false };
  const auditMayEnd = new Promise((resolve) => (audit.end = resolve));
  const closedWorkflows = () => {
    audit.hasBegun = true;
    return auditMayEnd;
  };
  await withProject(
    () => ({ closedWorkflows }),
    async ({ project, received }) => {
      const handle = await startProjectWorkflow(project);
      // No worker polls its queue, so this workflow only collects signals.
      const from = `${project}/waiter`;
      await client.workflow.start('waiter', { workflowId: from, taskQueue: 'nobody' });
      const claim = (fields) => {
        const ticket = crypto.randomUUID();
        const body = { ticket, workflow: from, run: 'run', task: 'job', priority: 'medium', agents: AGENTS, ...fields };
        return { name: 'claim', key: `claim ${ticket}`, from, body };
      };

      // The end of a cooldown starts an audit.
      const waitOutCooldown = async () => {
        const rest = { until: Date.now() + 200, reason: 'is out of quota' };
        if (!audit.hasBegun) await handle.signal('claim', claim({ purpose: 'call', workflow: 'other', rest }));
        return audit.hasBegun;
      };
      await expect.poll(waitOutCooldown, { interval: 300 }).toBe(true);
      const message = claim({ purpose: 'work' });
      await handle.startUpdate('call', { args: [message], waitForStage: 'ACCEPTED' });
      await sendAgain(handle, message);
      // Messages are handled in order, so this one shows that the repeat has been handled.
      await handle.signal('heartbeat', { key: 'last', body: { agent: 'a' } });
      await expect.poll(() => received).toContain('heartbeat');
      audit.end([]);

      await expect.poll(() => signalsTo(from)).toEqual(['assigned']);
    },
  );
});

test('a lease that is granted by a signal, while the workflow task that asked for it is lost, is used', async () => {
  const keys = [];
  const grantingBySignal = (usual) => ({
    async callWorkflow(id, message, ...rest) {
      const replies = await usual.callWorkflow(id, message, ...rest);
      if (message.name !== 'acquire' || replies === null) return replies;
      if (keys.push(message.key) > 1) return message.key === keys[0] ? [] : replies;
      for (const reply of replies) await client.workflow.getHandle(message.from).signal(reply.name, reply);
      return replies;
    },
  });
  // The task's next step is its claim. An error there fails the workflow task, which then runs again from its start.
  let claims = 0;
  const failingOnce = {
    decode: async (payloads) => payloads,
    async encode(payloads) {
      const isClaim = payloads.some(({ data }) => Buffer.from(data ?? []).includes('"purpose":"work"'));
      if (isClaim && ++claims === 1) throw new Error('the workflow task is lost');
      return payloads;
    },
  };

  await withProject(
    grantingBySignal,
    async ({ project }) => expect(await runOneTask(project)).toMatchObject({ status: 'completed' }),
    { dataConverter: { payloadCodecs: [failingOnce] } },
  );
  expect(claims).toBeGreaterThan(1);
  // A request that is repeated after a wait would have another key.
  expect(new Set(keys).size).toBe(1);
});

// Each case waits for the first repeat of a request, so they wait together.
describe.concurrent('a wait for a grant heals itself', () => {
  const cases = ['request', 'acquire', 'claim'].flatMap((name) => ['request', 'grant'].map((lost) => [lost, name]));

  test.for(cases)('when the %s of `%s` is lost', async ([lost, name], { expect }) => {
    let sent = 0;
    const losingTheFirst = (usual) => ({
      async callWorkflow(id, message, ...rest) {
        if (message.name !== name || ++sent > 1) return usual.callWorkflow(id, message, ...rest);
        if (lost === 'grant') await usual.callWorkflow(id, message, ...rest);
        return [];
      },
    });
    await withProject(losingTheFirst, async ({ project, received }) => {
      expect(await runOneTask(project)).toMatchObject({
        status: 'completed',
        tasks: [{ status: 'landed', progress: { attempts: 1 } }],
      });
      await expect.poll(() => received.filter((each) => each === 'release')).toHaveLength(3);
      const { runs, slots } = await queryStatus(client, 'project', workflowId.project(project));
      const { held, waits } = await queryStatus(client, 'leases', workflowId.leases(project, 'team'));
      expect([runs.active, runs.waiting, slots.held, slots.waiting, held, waits].flat()).toEqual([]);
    });
  });
});

test('a spend whose reply is lost is charged once', async () => {
  await withProject(
    () => ({}),
    async ({ project }) => {
      await startProjectWorkflow(project);
      let signals = 0;
      const losingTheFirstReply = {
        async signal(input, next) {
          await next(input);
          if (++signals === 1) throw new Error('the reply was lost');
        },
      };
      const unreliable = new Client({ connection, interceptors: { workflow: [losingTheFirstReply] } });
      const tracker = new BudgetTracker(unreliable, { project, run: 'run' }, { task: 'job', agent: 'a' });

      tracker.usage = { ...NO_USAGE, input_tokens: 100, usd: 1 };
      await expect(tracker.report()).rejects.toThrow('the reply was lost');
      tracker.usage = { ...NO_USAGE, input_tokens: 130, usd: 1.5 };
      await tracker.report();

      const { spend } = await queryStatus(client, 'project', workflowId.project(project));
      expect(spend).toEqual({ tokens: 130, usd: 1.5 });
    },
  );
});
