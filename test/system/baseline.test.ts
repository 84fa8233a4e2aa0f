// Tests the checks before any change, once they have passed and so run beside the agents.
import { expect } from 'vitest';
import { agreeableTeam } from '../support/meetings.js';
import { statuses, test } from '../support/project.js';

/** After one good run, the user commits `files`. The check of their commit ends when the gate `checked` opens. */
async function passOnceThenCommit(project, files, configure = (settings) => project.configure(settings)) {
  const script = 'if [ -e mine ] && ! is_open checked; then open checking; wait_for checked; fi; test ! -e broken';
  configure({ failing_checks: 'ask', checks: [project.stage.command('check', script)] });
  await project.run('first');
  await project.repository.commit({ mine: '', ...files });
}

const waitsForChecks = { waiting_for: 'the checks before any change' };

test('the agents start at once, and their work lands when the checks have passed', async ({ project, stage }) => {
  await passOnceThenCommit(project, {});
  const run = await project.start('job');
  await project.until(run, 'job', waitsForChecks);
  stage.open('checked');
  expect((await project.client.wait(run)).status).toBe('completed');
});

test('with other settings, the checks come first again', async ({ project, stage }) => {
  await passOnceThenCommit(project, {});
  const checks = [stage.command('other', 'open other; wait_for go')];
  project.configure({ failing_checks: 'ask', checks });
  const run = await project.start('job');
  await stage.waitFor('other');
  expect(await project.client.status(run)).toMatchObject({ stage: 'queued', tasks: [{ status: 'pending' }] });
});

test('if they fail, the run asks, holds no lease, and pays for a repair only after approval', async ({
  project,
  stage,
}) => {
  await passOnceThenCommit(project, { broken: '' });
  const does = 'echo > job.txt; [ $SWARM_ATTEMPT = 1 ] || rm broken';
  const run = await project.start({ id: 'job', does });
  await project.until(run, 'job', waitsForChecks);
  stage.open('checked');

  const waiting = await project.client.wait(run);
  expect(waiting).toMatchObject({ status: 'waiting', needs: { question: expect.stringContaining('already fail') } });
  await project.until(run, 'job', { waiting_for: 'a person to approve continuing with failing checks' });
  expect(stage.turns('job')).toHaveLength(1);
  await project.client.approve(run, 'Mend it');

  await project.until(run, 'job', { status: 'landed' });
  expect(stage.turns('job')[1].prompt).toMatch(/The checks already fail before any change[^]*said: Mend it/);
});

test('a rejection stops the tasks, and keeps their work', async ({ project, stage, repository }) => {
  await passOnceThenCommit(project, { broken: '' });
  const run = await project.start('done', { id: 'busy', does: 'echo > busy.txt; open busy; wait_for never' });
  await Promise.all([stage.waitFor('busy'), project.until(run, 'done', waitsForChecks)]);
  stage.open('checked');
  await project.client.wait(run);
  await project.client.reject(run);

  await expect.poll(() => project.client.status(run)).toMatchObject({ status: 'failed' });
  const ended = await project.client.status(run);
  expect(ended.error).toContain('stopped it, since the checks fail before any change');
  expect(statuses(ended)).toEqual({ done: 'cancelled', busy: 'cancelled' });
  for (const { id, ref } of ended.tasks) expect(await repository.filesAt(ref)).toContain(`${id}.txt`);
});

test('the question about them comes before the approval of a plan', async ({ project, stage }) => {
  await passOnceThenCommit(project, { broken: '' }, (settings) => agreeableTeam(project, settings));
  const run = await project.client.submit({ request: 'make it faster', approvePlan: true });
  await project.untilStep(run, 'the plan has 1 task');
  stage.open('checked');

  expect((await project.client.wait(run)).needs.question).toContain('already fail');
  await project.client.approve(run);
  await expect
    .poll(() => project.client.status(run))
    .toMatchObject({ needs: { question: 'Shall this plan go ahead?' } });
});

test('cancelling the run ends them', async ({ project, stage }) => {
  await passOnceThenCommit(project, {});
  const run = await project.start('job');
  await Promise.all([stage.waitFor('checking'), project.until(run, 'job', waitsForChecks)]);
  await project.client.cancel(run);
  expect((await project.client.status(run)).status).toBe('cancelled');
  await expect.poll(() => stage.processes()).toEqual([]);
});
