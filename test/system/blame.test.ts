// Tests that an agent is blamed only for its own faults, and is shown them.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import getPort from 'get-port';
import { expect, onTestFinished } from 'vitest';
import { statuses, taskOf, test } from '../support/project.js';

const listen = (port, then = 'server.close()') =>
  `node -e 'const server = net.createServer().listen(${port}, () => ${then})'`;

test('a check that needs a port waits for the teammate who holds it, and uses no attempt', async ({
  project,
  stage,
}) => {
  const port = await getPort();
  project.configure({ checks: [listen(port)] });
  const hold = listen(port, 'fs.writeFileSync(process.env.STAGE + "/gates/holding", "")');
  const run = await project.start(
    { id: 'holder', does: `${hold} & wait_for go; echo > holder.txt` },
    { id: 'correct', does: 'wait_for holding; echo > correct.txt' },
  );
  await project.untilStep(run, `the checks need port ${port}, which another program is using`);
  stage.open('go');

  const ended = await project.client.wait(run);
  expect(ended.tasks).toMatchObject([1, 1].map((attempts) => ({ status: 'landed', attempts })));
  expect(ended.notes).toEqual([]);
});

test('a port that never becomes free fails the task with the cause, and no agent is asked to repair it', async ({
  project,
  stage,
}) => {
  const server = createServer().listen(await getPort());
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  project.configure({ checks: [listen(server.address().port)], limits: { check: '5s' } });

  const task = taskOf(await project.run('job'), 'job');
  expect(task.error).toMatch(/could not land: the checks need port \d+, and another program has kept it/);
  expect([stage.turns().length, await project.repository.show(task.ref, 'job.txt')]).toEqual([1, 'job']);
});

test('a change that listens twice on one port goes back to its agent', async ({ project, stage }) => {
  project.configure({ checks: ['sh job.txt'] });
  const twice = listen('process.env.SWARM_PORT', 'net.createServer().listen(process.env.SWARM_PORT)');
  const does = `[ $SWARM_ATTEMPT = 1 ] && cat > job.txt <<'END' || echo true > job.txt\n${twice}\nEND`;

  expect(taskOf(await project.run({ id: 'job', does }), 'job')).toMatchObject({ status: 'landed', attempts: 2 });
  expect(stage.turns()[1].prompt).toContain('EADDRINUSE');
});

test('each turn and check gets ten free ports of its own', async ({ project, stage }) => {
  const useAll = `note $SWARM_PORT; for i in $(seq 0 9); do node -e 'net.createServer().listen(+process.argv[1], process.exit)' $((SWARM_PORT + i)) || exit 1; done`;
  project.configure({ checks: [stage.command('check', 'note $SWARM_PORT; open checking')] });
  const run = await project.run(
    { id: 'one', does: `${useAll}; open ready; wait_for checking; echo > one.txt` },
    { id: 'two', does: 'note $SWARM_PORT; wait_for ready; echo > two.txt' },
  );

  expect(run.tasks).toMatchObject([1, 1].map((attempts) => ({ status: 'landed', attempts })));
  const [first, second] = stage.notes().map(Number);
  expect(Math.abs(first - second)).toBeGreaterThanOrEqual(10);
  expect(stage.notes()).toEqual(Array(4).fill(expect.stringMatching(/^\d{5}$/)));
});

test('the checks of two branches never run at the same time', async ({ project, stage }) => {
  project.configure({ checks: [stage.command('check', 'note start; open checking; wait_for go; note end')] });
  const first = await project.start('one');
  await stage.waitFor('checking');
  const second = await project.client.submit({ plan: project.plan('two'), branch: `${project.branch}-other` });
  await project.untilStep(second, 'waiting for other checks to end');
  stage.open('go');
  for (const run of [first, second]) await project.client.wait(run);

  expect(stage.notes()).toEqual(['start', 'end', 'start', 'end']);
});

/** A suite of 300 tests. Number 120 fails while `condition` holds. */
const suite = (condition: string) => `const { test } = require('node:test');
for (let number = 1; number <= 300; number++) {
  test('case ' + number, () => require('node:assert').ok(number !== 120 || !(${condition}), 'the total is wrong'));
}`;

test('a test that fails once costs no turn, and the result names it', async ({ project, repository, stage }) => {
  const marker = JSON.stringify(`${stage.folder}/failed-once`);
  await repository.commit({
    'all.test.js': suite(`!require('fs').existsSync(${marker}) && !require('fs').writeFileSync(${marker}, '')`),
  });
  project.configure({ checks: ['node --test --test-reporter=tap'] });
  const run = await project.run('job');

  expect(taskOf(run, 'job')).toMatchObject({ status: 'landed', attempts: 1 });
  expect(run.notes).toEqual([expect.stringMatching(/^Flaky test: case 120\. It failed once, and then passed/)]);
  expect(repository.read(run.report)).toContain('Flaky test: case 120');
});

test('a flaky baseline check does not stop a run', async ({ project, stage }) => {
  project.configure({
    checks: [stage.command('check', 'is_open failed || { open failed; exit 1; }')],
    failing_checks: 'ask',
  });
  expect(await project.run('job')).toMatchObject({
    status: 'completed',
    notes: [expect.stringMatching(/^Flaky check/)],
  });
});

test('a failure from stale dependencies is tried again after a new setup, and costs no turn', async ({
  project,
  stage,
}) => {
  const setup = stage.command('setup', 'mkdir node_modules; cp "$STAGE/gates/version" node_modules/');
  const check = stage.command('check', 'test "$(cat node_modules/version)" = "$(cat "$STAGE/gates/version")"');
  project.configure({ setup, checks: [check] });
  stage.open('version');
  await project.run('one');

  const run = await project.run({ id: 'two', does: 'open version 2; echo > two.txt' });
  expect(taskOf(run, 'two')).toMatchObject({ status: 'landed', attempts: 1 });
});

test('the repair prompt, the result and the report show a failure in the middle of the output, and name the log', async ({
  project,
  repository,
  stage,
}) => {
  await repository.commit({ 'all.test.js': suite("require('fs').existsSync('job.txt')") });
  project.configure({ checks: ['node --test --test-reporter=tap'], limits: { attempts: 2 } });
  const { stdout } = await repository.swarm(['submit', '--plan', project.plan('job'), '--yes']);
  const run = await project.client.status('last');

  expect(statuses(run)).toEqual({ job: 'failed' });
  for (const text of [stage.turns()[1].prompt, stdout, repository.read(run.report)]) {
    expect(text).toMatch(/not ok 120 - case 120[^]*the total is wrong/);
    expect(text).not.toContain('worktrees/check-');
    const [, log] = /The whole output is in (\S+)/.exec(text);
    expect(readFileSync(log, 'utf8').match(/^(not )?ok \d+/gm)).toHaveLength(300);
  }
});
