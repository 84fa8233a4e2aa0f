import { expect, onTestFinished, test } from 'vitest';
import { newProject } from '../support/project.js';
import { startOwnServer, temporalOf } from '../support/temporal.js';

test('on a server with workflow updates disabled, a run completes with signals only', async () => {
  const stop = await startOwnServer({ 'frontend.enableUpdateWorkflowExecution': false });
  onTestFinished(stop);
  const project = await newProject();
  const run = await project.run('one', { id: 'two', files: ['one.txt'], does: 'echo two > one.txt' });
  expect(run.status).toBe('completed');
  expect(await (await temporalOf(project)).signalsTo('leases/swarm/main')).toEqual(
    expect.arrayContaining(['acquire', 'release']),
  );
});
