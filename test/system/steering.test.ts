import { chmodSync, cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { agreeableTeam, OBJECT, request } from '../support/meetings.js';
import { statuses, test } from '../support/project.js';
import { CHECKOUT, CLI, scratchFolder } from '../support/repository.js';

test('--approve-plan shows the plan, which a person edits and approves after a restart', async ({
  project,
  stage,
  repository,
}) => {
  agreeableTeam(project);
  const { exitCode, stdout } = await repository.swarm(['submit', 'make it faster', '--approve-plan', '--yes']);
  expect(exitCode).toBe(3);
  expect(stdout).toMatch(/Draft +One cache for all\.\n +Task cache +Do cache\n +files: cache\.txt/);
  const { run, needs } = await project.client.status('last');
  const turns = stage.turns().length;
  await project.client.down();

  const proposed = repository.read(needs.plan_file);
  repository.write(needs.plan_file, `${proposed}  - { id: more, prompt: More, after: [cach] }\n`);
  expect(await repository.swarm(['approve', run])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('did you mean "cache"?'),
  });
  expect(stage.turns()).toHaveLength(turns);

  const EDITOR = "sed -i.bak -e 's/cach]/cache]/' -e 's/Do cache/Do it my way/'";
  expect((await repository.swarm(['approve', run, '--edit', '--as', 'user001'], { env: { EDITOR } })).exitCode).toBe(0);
  const ended = await project.client.wait(run);
  expect(statuses(ended)).toEqual({ cache: 'landed', more: 'landed' });
  expect(ended.notes).toEqual(['user001 edited and approved the plan.']);
  expect(stage.turns('cache')[0].prompt).toContain('Do it my way');
});

test("an escalated meeting shows the positions, and takes a person's own plan", async ({
  project,
  stage,
  repository,
}) => {
  agreeableTeam(project, { rules: { max_rounds: 1, at_limit: 'ask' } });
  stage.reply('review.agent-3', OBJECT);
  const { run } = await request(project);
  const { stdout } = await repository.swarm(['status', run]);
  expect(stdout).toMatch(
    /For \(1\.5\) +agent-1: Fine\.[^]*Against \(1\.2\) +agent-3: It leaks\.\n +Evidence: cache\.js:3\n +Would settle it: A size limit/,
  );

  await repository.swarm(['approve', run, 'Cap it at 100', '--plan', project.plan('capped')]);
  expect(statuses(await project.client.wait(run))).toEqual({ capped: 'landed' });
  expect(stage.turns('capped')[0].prompt).toContain('A person decided: Cap it at 100');
});

test("a comment on a run reaches a working agent's next turn", async ({ project, stage, repository }) => {
  const id = await project.start({ id: 'job', does: 'is_open go && echo > job.txt; open busy; wait_for go' });
  await stage.waitFor('busy');
  await repository.swarm(['comment', id, 'Use tabs', '--as', 'user001']);
  await expect.poll(() => repository.read('.doc/cache/message_bus.json')).toMatch(/task\/job",\s+"signal": "comment"/);
  stage.open('go');
  await project.client.wait(id);
  expect(stage.turns('job').map(({ prompt }) => prompt.includes('user001: Use tabs'))).toEqual([false, true]);
});

test('a comment for a meeting name reaches only the next meeting with that name', async ({
  project,
  stage,
  repository,
}) => {
  agreeableTeam(project);
  expect((await repository.swarm(['comment', 'planning', 'Keep the API'])).stdout).toBe(
    'The comment waits for the next planning meeting.',
  );
  await project.client.wait(await project.client.meet({ question: 'Why?' }));
  await request(project);
  stage.script('cache', 'echo again > cache.txt');
  await request(project);
  const heard = stage.turns('chair').map(({ prompt }) => prompt.includes('Keep the API'));
  expect(heard).toEqual([false, true, false]);
});

test('hooks get each event once, and a hook that fails is noted', async ({ project, stage }) => {
  const hook = stage.command('hook', 'cat >> "$STAGE/notes"');
  project.configure({ hooks: { needs_person: hook, run_ended: ['exit 7', hook] } });
  const id = await project.client.submit({ plan: project.plan('job'), approvePlan: true });
  await expect.poll(() => stage.notes()).toHaveLength(1);
  await project.client.down();
  await project.client.approve(id);
  await project.client.wait(id);
  await project.client.down();

  expect(stage.notes().map((line) => JSON.parse(line))).toMatchObject([
    { type: 'needs_person', run: id, status: { status: 'waiting', needs: { kind: 'approval' } } },
    { type: 'run_ended', run: id, text: 'completed', status: { tasks: [{ id: 'job', status: 'landed' }] } },
  ]);
  expect(await project.steps(id)).toContain('hook: `exit 7` exited with code 7');
});

test('`down` runs the pending hooks, even if Temporal does not answer', async ({ project, stage }) => {
  project.configure({ hooks: { run_ended: stage.command('hook', 'note "$SWARM_EVENT"') } });
  const { pids } = await project.client.up();
  await project.run('job');
  process.kill(pids.temporal, 'SIGSTOP');
  await project.client.down();

  expect(stage.notes()).toEqual(['run_ended']);
});

test('hooks that did not start because of a crash run when the service restarts', async ({ project, stage }) => {
  const first = stage.command('first', 'note first; open hooked; wait_for never');
  project.configure({ hooks: { run_ended: [first, stage.command('second', 'note second')] } });
  const { pids } = await project.client.up();
  await project.run('job');
  await stage.waitFor('hooked');
  process.kill(pids.service, 'SIGKILL');

  await expect.poll(() => stage.notes()).toEqual(['first', 'second']);
});

test("the example git hook sends a commit's trailers to Swarm", async ({ project, stage, repository }) => {
  agreeableTeam(project);
  await project.client.up();
  const [bin, hook] = [scratchFolder(), join(repository.root, '.git/hooks/post-commit')];
  cpSync(join(CHECKOUT, 'examples/git-hook/post-commit'), hook);
  onTestFinished(() => rmSync(hook));
  chmodSync(CLI, 0o755);
  symlinkSync(CLI, join(bin, 'swarm'));
  const message = 'Start\n\nSwarm-Request: add $(a cache)\nSwarm-Comment: planning keep it small';
  await execa('git', ['-c', 'user.name=u', '-c', 'user.email=u@localhost', 'commit', '--allow-empty', '-m', message], {
    cwd: repository.root,
    env: { PATH: `${bin}:${process.env.PATH}` },
  });

  expect(await project.client.wait('last')).toMatchObject({ title: 'add $(a cache)', status: 'completed' });
  expect(stage.turns('draft')[0].prompt).toContain('keep it small');
});
