import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { loggedInClaude } from '../support/logged-in-claude.js';
import { newProject, taskOf, test } from '../support/project.js';
import { Terminal } from '../support/terminal.js';

/** The agent starts, and hangs. If it gets the task back, it adds a line. */
const job = {
  id: 'job',
  does: 'if [ -e job.txt ]; then echo finished >> job.txt; else echo agent > job.txt; open busy; wait_for never; fi',
};
const takeover = ({ repository, stage }, run, script, ...flags) =>
  repository.swarm(['takeover', run, ...flags, '--', ...stage.command('person', script).split(' ')]);

async function start(project, ...others) {
  const run = await project.start(job, ...others);
  await project.stage.waitFor('busy');
  return run;
}

test("a person goes on from the agent's work, with no slot, and their work is checked and lands", async ({
  project,
  stage,
}) => {
  project.configure({ agents: ['a'], checks: [stage.command('check', 'note checked $(cat job.txt)')] });
  const run = await start(project);
  const working = takeover(project, run, 'echo person >> job.txt; open working; wait_for done; exit 1');
  await stage.waitFor('working');
  expect(taskOf(await project.client.status(run), 'job').taken_over_by).toEqual(expect.any(String));
  expect((await takeover(project, run, 'true')).stderr).toContain('has taken this task over already');
  expect((await project.run('other')).status).toBe('completed');
  stage.open('done');

  expect((await working).exitCode).toBe(0);
  expect(await project.client.wait(run)).toMatchObject({
    status: 'completed',
    summary: expect.stringContaining('took this task over'),
  });
  expect([await project.teamFile('job.txt'), stage.turns('job').length]).toEqual(['agent\nperson', 1]);
  expect(stage.notes().at(-1)).toBe('checked agent person');
});

test.for(['SIGHUP', 'SIGKILL'])(
  'after %s, the edits are kept and the agent finishes',
  async (signal, { project, stage }) => {
    const run = await start(project);
    const working = takeover(project, run, 'echo person >> job.txt; open working $$; wait_for never');
    const pid = Number(await stage.waitFor('working'));
    working.kill(signal);
    process.kill(pid, signal);

    await project.client.wait(run);
    expect(await project.teamFile('job.txt')).toBe('agent\nperson\nfinished');
    expect(stage.turns('job')[1].prompt).toContain('the terminal was closed');
  },
);

test.for([
  ['exits', 'agent\nperson'],
  ['is closed', 'agent\nperson\nfinished'],
])('an agent with no conversation gives a shell, whose terminal %s', async ([ending, result], { project, stage }) => {
  const run = await start(project);
  const terminal = new Terminal(project.repository, ['takeover', run], { env: { SHELL: '/bin/sh' } });
  terminal.type(`${stage.command('person', 'echo person >> job.txt; open working')}\n`);
  await stage.waitFor('working');
  if (ending === 'exits') terminal.type('exit\n');
  else terminal.close();

  await terminal.finalText();
  await project.client.wait(run);
  expect(await project.teamFile('job.txt')).toBe(result);
});

test('work that fails the checks goes back to the agent', async ({ project, stage }) => {
  project.configure({ checks: ['grep finished job.txt'] });
  const run = await start(project);
  await takeover(project, run, 'echo person >> job.txt');
  await project.client.wait(run);
  expect([await project.teamFile('job.txt'), stage.turns('job').length]).toEqual(['agent\nperson\nfinished', 2]);
});

test('cancelling the run ends the command, and saves the edits', async ({ project, stage, repository }) => {
  const run = await start(project);
  const working = takeover(project, run, 'echo person >> job.txt; open working; wait_for never');
  await stage.waitFor('working');
  const { ref } = taskOf(await project.client.cancel(run), 'job');

  expect((await working).stderr).toContain('has ended');
  expect(await repository.show(ref, 'job.txt')).toBe('agent\nperson');
});

test('a task that waits for an answer can be taken over by a program, until `resume`', async ({ project }) => {
  const { run } = await project.run({ id: 'job', does: 'echo QUESTION: How?' });
  const { directory, command } = await project.client.takeOver(run);
  expect([command, (await project.client.status(run)).needs]).toEqual([null, null]);
  writeFileSync(join(directory, 'job.txt'), 'like this');
  await project.client.resume(run);
  await project.client.wait(run);
  expect(await project.teamFile('job.txt')).toBe('like this');
});

test('a takeover that cannot start says why, and loses nothing', async ({ project, stage, repository }) => {
  const run = await start(
    project,
    { id: 'two', does: 'open two; wait_for go; echo > two.txt' },
    { id: 'later', after: ['two'] },
  );
  await stage.waitFor('two');
  expect((await repository.swarm(['takeover', run])).stderr).toContain('There is no terminal');
  expect((await takeover(project, run, 'true')).stderr).toContain('Say with --task which task you mean: job, two.');
  expect((await takeover(project, run, 'true', '--task', 'later')).stderr).toContain('it is pending');
  expect((await repository.swarm(['takeover', run, '--task', 'job', '--', 'no-such-program'])).stderr).toContain(
    'could not be started',
  );
  stage.open('go');

  await project.client.wait(run);
  expect(await project.teamFile('job.txt')).toBe('agent\nfinished');
  expect((await takeover(project, run, 'true')).stderr).toContain('swarm revise');
});

test('a person goes on working while the service is killed and stopped', async () => {
  const project = await newProject();
  const { client, stage } = project;
  const run = await start(project);
  const working = takeover(project, run, 'echo one >> job.txt; open working; wait_for go; echo two >> job.txt');
  await stage.waitFor('working');
  process.kill((await client.up()).pids.service, 'SIGKILL');
  await client.status(run);
  await client.down();
  stage.open('go');

  await working;
  await client.wait(run);
  expect(await project.teamFile('job.txt')).toBe('agent\none\ntwo');
});

test("in a takeover too, an exported key does not replace the CLI's login", async ({ project, repository, stage }) => {
  project.configure({ agents: [loggedInClaude(stage, 'open busy; wait_for never')] });
  const run = await start(project);

  const person = stage.command('person', 'note "person with ${ANTHROPIC_API_KEY:-no key}"; echo > job.txt').split(' ');
  await repository.swarm(['takeover', run, '--', ...person], { env: { ANTHROPIC_API_KEY: 'exported-key' } });
  expect(stage.notes().at(-1)).toBe('person with no key');
});
