// Tests what a person reads when a run has ended: its summary, and its commit messages.
import { expect } from 'vitest';
import { agreeableTeam, request } from '../support/meetings.js';
import { test } from '../support/project.js';

const reply = (...lines) => `cat <<'END'\n${lines.join('\n')}\nEND`;
const message = (project) => project.repository.git('log', '-1', '--format=%B', project.team);

test("the agent's caveats reach the screen, the JSON and the top of the report", async ({
  project,
  stage,
  repository,
}) => {
  await repository.git('commit', '--allow-empty', '--quiet', '--message', 'fix(shop): round the totals');
  project.configure({ checks: ['true'] });
  stage.script(
    'main',
    `echo > pay.js; ${reply('Commit: feat(shop): take payments', 'Changed: Orders can be paid.', 'Behaviour: An unpaid order expires.', 'Decided:', '- Amounts are in cents.', '- Only cards are taken.', 'Not done: Refunds are only a stub.')}`,
  );
  const { stdout, stderr } = await repository.swarm(['submit', 'Add payments and refunds', '--agent', 'a', '--yes']);
  const run = await project.client.status('last');

  const summary = [
    'What changed:\n- Orders can be paid.',
    'What now behaves differently:\n- An unpaid order expires.',
    'What was decided:\n- Amounts are in cents.\n- Only cards are taken.',
    'Not done or not verified:\n- Refunds are only a stub.',
  ].join('\n\n');
  expect(run.summary).toBe(summary);
  expect(stdout).toContain(summary.replaceAll('\n- ', '\n  - '));
  expect(repository.read(run.report)).toContain(`# Add payments and refunds\n\n${summary}`);
  expect(await message(project)).toMatch(
    /^feat\(shop\): take payments\n\nOrders can be paid.\n\nAn unpaid order expires.\n\nSwarm-Run/,
  );
  expect(stage.turns()).toMatchObject([{ prompt: expect.stringContaining('fix(shop): round the totals') }]);
  expect(stdout + stderr).not.toMatch(/\bmain\b/);
  expect((await repository.swarm([])).stdout).toMatch(/add-payments-and-\w+ +✓ completed +1\/1 +awaits review/);
});

test('a plain reply is shown whole, and stays in the summary after a repair', async ({ project }) => {
  project.configure({ checks: ['test ! -e broken'] });
  const does =
    'if [ -e broken ]; then rm broken; echo I fixed the test.; else touch pay.txt broken; echo Refunds are only a stub.; fi';
  const run = await project.run({ id: 'pay', files: ['*'], does }, { id: 'docs', after: ['pay'], does: 'exit 1' });

  expect(run.summary).toBe(
    'What changed:\n- pay: Refunds are only a stub.\n  \n  I fixed the test.\n\n' +
      'Not done or not verified:\n- docs: "Do docs" did not land: a exited with code 1',
  );
});

test('a request that is too long for a subject is not cut off', async ({ project, stage }) => {
  stage.script('main', 'echo > limit.js; echo Limit failed logins');
  await request(project, { request: `I would like ${'very '.repeat(20)}much to limit logins`, agent: 'a' });
  expect(await message(project)).toMatch(/^Limit failed logins\n\nSwarm-Run/);
});

test.for([
  ['Where is the limit set?', 'It is set in settings.js.'],
  ['Tell me about the limit', 'Answer: It is set in settings.js.'],
])('the request "%s" ends with its answer', async ([text, answer], { project, stage, repository }) => {
  stage.script('main', reply(answer));
  const { stdout, exitCode } = await repository.swarm(['submit', text, '--agent', 'a', '--yes']);

  expect([exitCode, stage.turns().length]).toEqual([0, 1]);
  expect(stdout).toMatch(/^✓ completed: \S+, \S+\n\nIt is set in settings.js.\n/);
  expect(await project.client.status('last')).toMatchObject({ summary: 'It is set in settings.js.', delivery: null });
});

test('a request for a change still fails if nothing changes', async ({ project, stage }) => {
  stage.script('main', 'echo Sure.');
  const run = await request(project, { request: 'Can you add a limit?', agent: 'a' });
  expect(run).toMatchObject({ status: 'failed', error: 'the task did not land' });
});

test('minutes lead with their decision', async ({ project, repository }) => {
  agreeableTeam(project);
  const { meetings } = await request(project);
  expect(repository.read(meetings[0].minutes)).toMatch(/One cache for all\.[^]*`agent-1`[^]*Add a cache\./);
});
