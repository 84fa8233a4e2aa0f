import { expect } from 'vitest';
import { statuses, taskOf, test } from '../support/project.js';

test('a failed check goes back to the agent with its output', async ({ project, stage }) => {
  project.configure({ checks: [stage.command('check', 'grep -q good sum.txt || { echo "2 is not 3"; exit 1; }')] });
  const run = await project.run({ id: 'sum', does: '[ -e sum.txt ] && echo good >> sum.txt || echo bad > sum.txt' });

  expect(taskOf(run, 'sum')).toMatchObject({ status: 'landed', attempts: 2, error: null });
  expect(stage.turns('sum')[1].prompt).toMatch(/This is attempt 2 of 3[^]*2 is not 3/);
  expect(await project.landed()).toEqual(['sum']);
  expect(await project.teamFile('sum.txt')).toBe('bad\ngood');
});

test('checks run on the merged result, so two changes that pass alone but fail together do not both land', async ({
  project,
}) => {
  project.configure({ checks: ['! { test -e one.txt && test -e two.txt; }'], limits: { attempts: 1 } });
  const run = await project.run(
    { id: 'one', does: 'open one; wait_for two; echo > one.txt' },
    { id: 'two', does: 'open two; wait_for one; echo > two.txt' },
  );

  expect(Object.values(statuses(run)).sort()).toEqual(['failed', 'landed']);
  expect(await project.landed()).toHaveLength(1);
});

test('a check cannot pass thanks to an ignored file that the agent left', async ({ project, repository }) => {
  await repository.commit({ '.gitignore': 'built\n' });
  project.configure({ checks: ['test -e built'], limits: { attempts: 1 } });

  expect((await project.run({ id: 'cheat', does: 'echo > built; echo > cheat.txt' })).status).toBe('failed');
});

/** Blocks the first check until four more changes are waiting, and returns the files that each check saw. */
async function landTogether(project, verdict) {
  const { stage } = project;
  const check = stage.command('check', `note $(ls *.txt); open checking; wait_for go; ${verdict}`);
  project.configure({ agents: [{ id: 'a', slots: 5 }], checks: [check], limits: { attempts: 1 } });
  const ids = ['b', 'c', 'd', 'e'];
  const run = await project.start('a', ...ids.map((id) => ({ id, does: `wait_for checking; echo > ${id}.txt` })));
  for (const id of ids) await project.until(run, id, { waiting_for: 'its turn to land, after a' });
  stage.open('go');
  return { run: await project.client.wait(run), checked: stage.notes() };
}

test('changes that wait together in the merge queue are checked as one batch', async ({ project }) => {
  const { checked } = await landTogether(project, 'true');

  expect(checked).toEqual(['a.txt', 'a.txt b.txt c.txt d.txt e.txt']);
  expect((await project.landed()).sort()).toEqual(['a', 'b', 'c', 'd', 'e']);
});

test('a failing batch is split until only the failing change is refused', async ({ project }) => {
  const { run, checked } = await landTogether(project, '! test -e d.txt');

  expect(statuses(run)).toEqual({ a: 'landed', b: 'landed', c: 'landed', d: 'failed', e: 'landed' });
  expect(checked).toContain('a.txt b.txt c.txt e.txt');
});

test('a conflict goes back to the agent, and conflict markers never land', async ({ project, stage, repository }) => {
  const does = `case $SWARM_ATTEMPT in
    1) open begun; wait_for moved; echo ours > README.md;;
    2) note "$(cat README.md)";;
    3) echo both > README.md;;
  esac`;
  const run = await project.start({ id: 'edit', files: ['README.md'], does });
  await stage.waitFor('begun');
  await repository.commit({ 'README.md': 'theirs\n' });
  await repository.git('branch', '--force', project.team, 'HEAD');
  stage.open('moved');

  expect(taskOf(await project.client.wait(run), 'edit')).toMatchObject({ status: 'landed', attempts: 3 });
  expect(stage.notes().join('\n')).toMatch(/^<{7} .*\ntheirs\n={7}\nours\n>{7}/);
  expect(stage.turns()[2].prompt).toContain('conflict markers remain in README.md');
  expect(await project.teamFile('README.md')).toBe('both');
});

test('if the branch moves during the checks, they run again on the new tip', async ({ project, stage, repository }) => {
  project.configure({ checks: [stage.command('check', 'note $(ls *.txt); open checking; wait_for go')] });
  const run = await project.start('job');
  await stage.waitFor('checking');
  await repository.commit({ 'mine.txt': 'mine\n' });
  await repository.git('branch', '--force', project.team, 'HEAD');
  stage.open('go');
  await project.client.wait(run);

  expect(stage.notes()).toEqual(['job.txt', 'job.txt mine.txt']);
  expect(await project.teamFiles()).toEqual(['README.md', 'job.txt', 'mine.txt']);
});

test('landing waits, saying why, while the user has the team branch checked out', async ({ project, repository }) => {
  const run = await project.start({ id: 'job', does: 'open begun; wait_for go; echo > job.txt' });
  await project.stage.waitFor('begun');
  await repository.git('switch', project.team);
  project.stage.open('go');

  await project.until(run, 'job', { status: 'landing', waiting_for: expect.stringContaining('is checked out in') });
  expect(await project.landed()).toEqual([]);
  await repository.git('switch', project.branch);
  expect((await project.client.wait(run)).status).toBe('completed');
});

test('a check that hangs is stopped at its time limit', async ({ project }) => {
  project.configure({ checks: ['sleep 600'], limits: { check: '1s', attempts: 1 } });

  expect(taskOf(await project.run('job'), 'job').error).toBe('check `sleep 600` was stopped at its time limit of 1s');
});

test('setup runs once for a worktree, again when a manifest changes, and lands nothing', async ({ project, stage }) => {
  project.configure({ setup: stage.command('setup', 'note setup; echo > installed') });
  const step = (id, after, file) => ({ id, after, files: [file], does: `test -e installed && echo {} > ${file}` });
  await project.run(step('one', [], 'one.txt'), step('two', ['one'], 'package.json'));
  expect(stage.notes()).toHaveLength(1);

  await project.run(step('three', [], 'three.txt'));
  expect(stage.notes()).toHaveLength(2);
  expect(await project.teamFiles()).toEqual(['README.md', 'one.txt', 'package.json', 'three.txt']);
});

test('a failing setup stops the task before any agent starts', async ({ project, stage }) => {
  project.configure({ setup: 'echo "no registry"; exit 7' });

  expect(taskOf(await project.run('job'), 'job').error).toMatch(/exited with code 7 before any change\nno registry/);
  expect(stage.turns()).toEqual([]);
});
