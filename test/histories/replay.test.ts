// This release must replay the workflows, and read the state, that earlier releases left behind.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { describe, expect, test } from 'vitest';
import { viewOfRun } from '../../src/core/views/run-view.js';
import { Ledger } from '../../src/inbox/ledger.js';
import { Secrets } from '../../src/models/secrets.js';
import { Journal } from '../../src/state/journal.js';
import { RunRecords } from '../../src/state/run-records.js';
import { StateFolder } from '../../src/state/state-folder.js';
import * as workflows from '../../workflows/index.js';
import { CHECKOUT, scratchFolder, TestRepository } from '../support/repository.js';

const HERE = join(CHECKOUT, 'test/histories');
const releases = readdirSync(HERE).filter((name) => /^\d+$/.test(name));
const load = (release, name) => JSON.parse(gunzipSync(readFileSync(join(HERE, release, `${name}.json.gz`))).toString());
Runtime.install({ logger: new DefaultLogger('ERROR') });

async function failuresOf(histories) {
  const failures = [];
  const unheard = { fn: () => undefined };
  const sinks = { runLog: { step: unheard }, status: { publish: unheard, signalReceived: unheard } };
  const options = { sinks, workflowBundle: { codePath: join(CHECKOUT, 'dist/workflow-bundle.cjs') } };
  for await (const { workflowId, error } of Worker.runReplayHistories(options, histories)) {
    if (error) failures.push(`${workflowId}: ${error.message}`);
  }
  return failures;
}

test('every kind of workflow has been recorded', () => {
  const recorded = new Set(releases.flatMap((release) => load(release, 'workflows').map(({ type }) => type)));
  expect([...recorded].sort()).toEqual(Object.keys(workflows).sort());
});

test('a history that does not match the code fails to replay', async () => {
  const task = load(releases[0], 'workflows').find(({ type }) => type === 'taskWorkflow');
  const history = JSON.parse(JSON.stringify(task.history).replaceAll('"name":"work"', '"name":"rest"'));
  expect(await failuresOf([{ ...task, history }])).toEqual([expect.stringMatching(/nondeterminism/i)]);
});

describe.for(releases)('release %s', (release) => {
  test('its histories replay', async () => {
    expect(await failuresOf(load(release, 'workflows'))).toEqual([]);
  });

  test('its state folder opens', () => {
    const { run, state: files } = load(release, 'state');
    const state = new StateFolder(scratchFolder());
    for (const [name, text] of Object.entries(files)) new TestRepository(state.path).write(name, text);
    const records = new RunRecords(state);

    expect(viewOfRun(records.read(run))).toMatchObject({
      status: 'completed',
      stages: { length: 4 },
      tasks: { length: 3 },
    });
    expect(new Secrets(records.settings(run)).isEmpty).toBe(true);
    expect(Ledger.read(state).find({ kind: 'request', id: 'fire' }).status).toBe('done');
    expect(new Journal(state).contents.events).toContainEqual(expect.objectContaining({ type: 'run_ended', run }));
  });
});
