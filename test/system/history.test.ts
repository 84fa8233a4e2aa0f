// Tests that the team branch is the user's branch plus the work that they have not taken, whatever they do with git.
import { expect } from 'vitest';
import { statuses, taskOf, test } from '../support/project.js';

const setF = (id, value, more = {}) => ({ id, files: ['f'], does: `echo ${value} > f`, ...more });
const deliveryOf = async ({ client }, { run }) => (await client.status(run)).delivery;
const tasksIn = async (repository, revision) =>
  (await repository.git('log', '--reverse', '--format=%(trailers:key=Swarm-Task,valueonly)', revision))
    .split('\n')
    .filter(Boolean);

test('a commit that the user applied and then reset stays away', async ({ project, repository }) => {
  const first = await project.run('one');
  expect(first.delivery).toBe('pending');
  await project.client.apply();
  expect(await deliveryOf(project, first)).toBe('applied');
  await repository.git('reset', '--hard', 'HEAD~1');
  expect(await deliveryOf(project, first)).toBe('discarded');

  const second = await project.run('two');
  await project.client.apply();

  expect(await repository.filesAt('HEAD')).toEqual(['README.md', 'two.txt']);
  const { commit } = taskOf(first, 'one');
  expect(await repository.git('for-each-ref', '--contains', commit, 'refs/swarm/old-tips')).not.toBe('');
  expect(second.notes.join()).toContain('dropped 1 commit that you removed');
  for (const { run } of [first, second]) {
    expect(await project.steps(run)).toContainEqual(
      `run: dropped task one of run ${first.run} (${commit.slice(0, 7)}) from ${project.team}, because you removed it from ${project.branch}`,
    );
  }
});

test('a change that the user removed can be asked for again', async ({ project, repository }) => {
  await project.run('one');
  await repository.git('merge', '--quiet', project.team);
  await repository.git('reset', '--hard', 'HEAD~1');
  const again = await project.run('one');
  await project.run('two');
  await project.client.apply();

  expect(await repository.filesAt('HEAD')).toEqual(['README.md', 'one.txt', 'two.txt']);
  expect(await deliveryOf(project, again)).toBe('applied');
});

test.for([
  ['the default branch', () => undefined],
  ['a named branch', (project) => `${project.branch}-named`],
])(
  'a file that the user amended out of a commit does not come back from %s',
  async ([, nameOf], { project, repository }) => {
    const branch = nameOf(project);
    await repository.commit({ 'app.js': 'app\n', 'private.txt': 'secret\n' });
    const run = await project.client.wait(await project.client.submit({ plan: project.plan('one'), branch }));
    await repository.git('rm', '--quiet', 'private.txt');
    await repository.git('commit', '--amend', '--quiet', '--message', 'Add the app');

    expect(await project.client.diff({ branch })).toMatchObject({ files: ['one.txt'], commits: [{ task: 'one' }] });
    expect((await project.client.apply({ branch })).commits).toBe(1);
    expect(await repository.git('log', '--format=%s', 'main..HEAD')).toBe('Do one\nAdd the app');
    expect(await repository.filesAt(run.branch)).toEqual(['README.md', 'app.js', 'one.txt']);
    expect(await project.client.status(run.run)).toMatchObject({
      delivery: 'applied',
      tasks: [{ commit: await repository.git('rev-parse', 'HEAD') }],
    });
    // Only the default branch is rewritten.
    const hasOldCommit = await repository.git('branch', '--list', run.branch, '--contains', taskOf(run, 'one').commit);
    expect(hasOldCommit !== '').toBe(branch !== undefined);
  },
);

const WAYS_TO_TAKE = {
  'a merge': (git, team) => git('merge', '--no-ff', '--no-edit', team),
  'a squash': async (git, team) => [await git('merge', '--squash', team), await git('commit', '--no-edit')],
  'a squash with a new message': async (git, team) => [
    await git('merge', '--squash', team),
    await git('commit', '-m', 'Mine'),
  ],
  'a cherry-pick': (git, team) => git('cherry-pick', `HEAD..${team}`),
  'a checkout of the files': async (git, team) => [
    await git('checkout', team, '--', 'f'),
    await git('commit', '-m', 'Mine'),
  ],
  'a merge that is squashed later': async (git, team) => {
    await git('merge', '--no-ff', '--no-edit', team);
    await git('reset', '--soft', 'HEAD^');
    await git('commit', '-m', 'Mine');
  },
};

test.for(Object.keys(WAYS_TO_TAKE))(
  'after %s and a later edit, a run starts from the edit',
  async (way, { project, repository }) => {
    const first = await project.run(setF('draft', 'v0'), setF('final', 'v1', { after: ['draft'] }));
    await repository.commit({ 'mine.txt': 'mine\n' });
    await WAYS_TO_TAKE[way]((...args) => repository.git(...args), project.team);
    await repository.commit({ f: 'v2\n' });

    const next = await project.run({ id: 'next', does: 'cat f > next.txt' });

    expect(await project.teamFile('next.txt')).toBe('v2');
    expect([next.status, await project.landed()]).toEqual(['completed', ['next']]);
    expect(await project.client.status(first.run)).toMatchObject({ status: 'completed', delivery: 'applied' });
    expect((await project.client.diff({ run: first.run })).files).toEqual(['f']);
  },
);

test('work that the user squashed and then deleted stays deleted', async ({ project, repository }) => {
  await project.run('one', 'two');
  await repository.git('merge', '--squash', project.team);
  await repository.git('commit', '--message', 'Mine');
  await repository.git('rm', 'one.txt');
  await repository.git('commit', '--message', 'Delete one');

  expect((await project.client.apply()).commits).toBe(0);
  expect(await project.teamFiles()).toEqual(['README.md', 'two.txt']);
});

test('a branch that is deleted and made again gets only the unapplied work', async ({ project, repository }) => {
  await repository.commit({ 'abandoned.txt': 'old\n' });
  await project.run('merged');
  await project.run('waiting');
  await repository.git('merge', `${project.team}~1`);
  await repository.git('switch', 'main');
  await repository.git('branch', '--delete', '--force', project.branch);
  await repository.git('switch', '--create', project.branch);

  await project.client.apply();
  expect(await repository.filesAt('HEAD')).toEqual(['README.md', 'waiting.txt']);
});

test('looking at the team branch, or starting a rebase onto it, does not count as taking it', async ({
  project,
  repository,
}) => {
  await project.run(setF('one', 'theirs'));
  await repository.git('switch', project.team);
  await repository.git('switch', project.branch);
  await repository.commit({ f: 'mine\n' });
  await expect(repository.git('rebase', project.team)).rejects.toThrow('CONFLICT');
  await repository.git('rebase', '--abort');
  await repository.git('reset', '--hard', 'HEAD~1');
  await repository.git('switch', 'main');
  await repository.git('switch', project.branch);

  await project.client.apply();
  expect(repository.read('f')).toBe('theirs\n');
});

test('while the user only adds commits, landed commits keep their ids', async ({ project, repository }) => {
  const { commit } = taskOf(await project.run('one'), 'one');
  await repository.commit({ 'mine.txt': 'mine\n' });
  const second = await project.run('two');
  await repository.commit({ 'more.txt': 'more\n' });
  await project.client.apply();

  expect((await repository.git('rev-list', 'HEAD')).split('\n')).toEqual(
    expect.arrayContaining([commit, taskOf(second, 'two').commit]),
  );
  expect(second.notes).toEqual([]);
});

test('what the user committed on the team branch is carried too, with its author', async ({ project, repository }) => {
  await repository.commit({ 'private.txt': 'secret\n' });
  await project.run('one');
  await repository.git('switch', project.team);
  await repository.commit({ 'fix.txt': 'fix\n' });
  await repository.git('switch', project.branch);
  await repository.git('reset', '--hard', 'HEAD~1');

  await project.client.apply();
  expect(await repository.git('log', '--format=%an: %s', 'main..HEAD')).toBe('user: Change fix.txt\nSwarm: Do one');
  expect(await repository.filesAt('HEAD')).toEqual(['README.md', 'fix.txt', 'one.txt']);
});

test('a commit that the user moved to a branch of its own stays there', async ({ project, repository }) => {
  const branch = `${project.branch}-feature`;
  await repository.commit({ 'feature.txt': 'feature\n' });
  await repository.git('branch', branch);
  await repository.git('reset', '--hard', 'HEAD~1');

  await project.client.wait(await project.client.submit({ plan: project.plan('one'), branch }));
  expect(await repository.filesAt(branch)).toEqual(['README.md', 'feature.txt', 'one.txt']);
});

test.for([
  ['the default branch', () => undefined],
  ['a named branch', (project) => `${project.branch}-named`],
])(
  'a task that no longer fits is set aside from %s with its dependants, and retry does it again',
  async ([, nameOf], { project, repository }) => {
    const { client } = project;
    const branch = nameOf(project);
    const run = async (...tasks) => client.wait(await client.submit({ plan: project.plan(...tasks), branch }));
    const first = await run(
      'fits',
      { id: 'edit', files: ['f'], after: ['fits'], does: 'echo theirs >> f' },
      { id: 'needs', after: ['edit'] },
    );
    await repository.commit({ f: 'mine\n' });

    const second = await run('other');
    expect(second.status).toBe('completed');
    expect(second.notes.join('\n')).toMatch(/set aside task edit .* conflicts with work-\d+ in f\. .*swarm retry/);
    expect(await repository.filesAt(first.branch)).toEqual(['README.md', 'f', 'fits.txt', 'other.txt']);
    const after = await client.status(first.run);
    expect([after.status, statuses(after)]).toEqual(['failed', { fits: 'landed', edit: 'failed', needs: 'failed' }]);
    expect(taskOf(after, 'fits').commit).toBe(taskOf(first, 'fits').commit);
    expect(await repository.show(taskOf(after, 'edit').ref, 'f')).toBe('theirs');

    expect((await client.wait(await client.retry(first.run))).status).toBe('completed');
    await client.apply({ branch });
    expect(repository.read('f')).toBe('mine\ntheirs\n');
    expect((await tasksIn(repository, 'HEAD')).sort()).toEqual(['edit', 'fits', 'needs', 'other']);
    expect(await client.status(first.run)).toMatchObject({ status: 'completed', delivery: 'applied' });
  },
);

test("a conflict with the user's own commit on a named branch is left for them to resolve", async ({
  project,
  repository,
}) => {
  const branch = `${project.branch}-named`;
  await repository.git('switch', '--create', branch);
  await repository.commit({ f: 'there\n' });
  await repository.git('switch', project.branch);
  await repository.commit({ f: 'here\n' });

  await expect(project.client.submit({ plan: project.plan('one'), branch })).rejects.toThrow('they conflict in f');
});

test('when apply meets a conflict, retry redoes the task on the newest commit', async ({ project, repository }) => {
  const { run } = await project.run({ id: 'edit', files: ['f'], does: 'echo theirs >> f' });
  await repository.commit({ f: 'mine\n' });
  await expect(project.client.apply()).rejects.toThrow('swarm retry');

  await project.client.wait(await project.client.retry(run));
  await project.client.apply();
  expect(repository.read('f')).toBe('mine\ntheirs\n');
});

test('a live run goes on while the branch is rebuilt under it', async ({ project, repository, stage }) => {
  await repository.commit({ 'private.txt': 'secret\n' });
  project.configure({ checks: [stage.command('check', '[ ! -e slow.txt ] || { open checking; wait_for go; }')] });
  const live = await project.start('early', setF('clash', 'theirs', { after: ['early'] }), {
    id: 'slow',
    after: ['early'],
    does: 'wait_for landed; echo > slow.txt',
  });
  await project.until(live, 'clash', { status: 'landed' });
  stage.open('landed');
  await stage.waitFor('checking');
  await repository.git('reset', '--hard', 'HEAD~1');
  await repository.commit({ f: 'mine\n' });
  await project.client.diff();
  stage.open('go');

  const ended = await project.client.wait(live);
  expect(statuses(ended)).toEqual({ early: 'landed', clash: 'failed', slow: 'landed' });
  expect(taskOf(ended, 'clash').error).toContain('set aside');
  expect(await project.teamFiles()).toEqual(['README.md', 'early.txt', 'f', 'slow.txt']);
  expect(await project.landed()).toEqual(['early', 'slow']);
});

test('a run that waited in the queue starts from the commit that the user has by then', async ({
  project,
  repository,
  stage,
}) => {
  project.configure({ limits: { runs: 1 } });
  const first = await project.start({ id: 'one', does: 'open busy; wait_for go; echo > one.txt' });
  await stage.waitFor('busy');
  await repository.commit({ 'private.txt': 'secret\n' });
  const second = await project.start('two');
  await repository.git('reset', '--hard', 'HEAD~1');
  stage.open('go');
  await Promise.all([first, second].map((run) => project.client.wait(run)));

  expect(await project.teamFiles()).toEqual(['README.md', 'one.txt', 'two.txt']);
});

test('a team branch of the previous release is rebuilt too, even with no reflog', async ({ project, repository }) => {
  await repository.commit({ 'private.txt': 'secret\n' });
  await project.run('one');
  // That release kept no such refs.
  for (const ref of (await repository.git('for-each-ref', '--format=%(refname)', 'refs/swarm-base')).split('\n')) {
    await repository.git('update-ref', '-d', ref);
  }
  await repository.git('reset', '--hard', 'HEAD~1');
  await repository.git('reflog', 'expire', '--expire=now', '--all');

  await project.client.apply();
  expect(await repository.filesAt('HEAD')).toEqual(['README.md', 'one.txt']);
});
