// Tests applying and reverting the result of a run.
import { readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { StateFolder } from '../../src/state/state-folder.js';
import { taskOf, test } from '../support/project.js';
import { Terminal } from '../support/terminal.js';

const editReadme = { id: 'readme', files: ['README.md'], does: 'echo theirs > README.md' };
const deliveryOf = async ({ client }, { run }) => (await client.status(run)).delivery;

test("diff shows the team's changes that the user does not have, or the changes that one run landed", async ({
  project,
  repository,
}) => {
  const first = await project.run('one');
  await project.run('two');
  await repository.commit({ 'mine.txt': 'mine\n' });

  const { stdout } = await repository.swarm(['diff']);
  expect(stdout.match(/^\+\+\+ .*/gm)).toEqual(['+++ b/one.txt', '+++ b/two.txt']);
  expect(await project.client.diff({ run: first.run })).toMatchObject({
    files: ['one.txt'],
    commits: [{ run: first.run, task: 'one', commit: first.tasks[0].commit }],
  });
});

test('apply merges the team branch, and keeps unrelated commits and edits', async ({ project, repository }) => {
  await project.run('one');
  await repository.commit({ 'mine.txt': 'mine\n' });
  repository.write('README.md', 'edited\n');
  repository.write('staged.txt', 'staged\n');
  await repository.git('add', 'staged.txt');

  expect((await repository.swarm(['apply'])).stdout).toBe(
    `Merged 1 commit from ${project.team} into ${project.branch}.`,
  );
  expect(await repository.filesAt('HEAD')).toEqual(['README.md', 'mine.txt', 'one.txt']);
  expect(await repository.git('status', '--short')).toBe(' M README.md\nA  staged.txt\n?? .doc/');
  expect((await project.client.apply()).commits).toBe(0);
});

test.for([
  ['an edit', (repository) => repository.write('README.md', 'mine\n'), 'overwrite your uncommitted README.md'],
  ['a new file', (repository) => repository.write('one.txt', 'mine\n'), 'overwrite your uncommitted one.txt'],
  ['a commit', (repository) => repository.commit({ 'README.md': 'mine\n' }), 'conflicts with work-'],
])('apply changes nothing when %s is in the way', async ([, interfere, message], { project, repository }) => {
  await project.run('one', editReadme);
  await interfere(repository);
  const state = () => Promise.all([repository.git('status', '--porcelain=2', '--branch'), repository.git('diff')]);
  const before = await state();

  const { exitCode, stderr } = await repository.swarm(['apply']);
  expect(stderr).toContain(message);
  expect(exitCode).toBe(2);
  expect(await state()).toEqual(before);
});

test('revert undoes one run with one commit, and keeps later work', async ({ project, repository }) => {
  const { run } = await project.run('one', editReadme);
  await project.run('later');

  expect((await repository.swarm(['revert', run])).exitCode).toBe(0);
  expect(await project.teamFiles()).toEqual(['README.md', 'later.txt']);
  expect(await project.teamFile('README.md')).toBe('A shop');
  expect((await project.landed()).slice(2)).toEqual(['later', 'revert']);
  await expect(project.client.revert(run)).rejects.toThrow('is already reverted');
});

test('revert is refused if later work builds on the run, or the checks would fail', async ({ project }) => {
  const { client } = project;
  const base = await project.run('one');
  const top = await project.run({ id: 'two', files: ['one.txt'], does: 'echo changed > one.txt' });
  await expect(client.revert(base.run)).rejects.toThrow('builds on run');

  project.configure({ checks: ['grep changed one.txt'] });
  expect((await client.wait(await client.revert(top.run))).status).toBe('failed');
  expect(await project.teamFile('one.txt')).toBe('changed');
  expect((await client.wait(await client.revert(top.run, { checks: false }))).status).toBe('completed');
});

test('clean keeps worktrees that are in use, and deletes unlanded work only with --all --yes', async ({
  project,
  repository,
}) => {
  const { stage } = project;
  project.configure({ limits: { attempts: 1 } });
  const live = await project.start({ id: 'live', does: 'echo > live.txt; open busy; wait_for go' });
  await stage.waitFor('busy');
  const { ref } = taskOf(await project.run({ id: 'bad', does: 'echo half > bad.txt; exit 1' }), 'bad');

  expect((await project.client.clean()).kept_refs).toContain(ref);
  const worktrees = readdirSync(new StateFolder(repository.root).file('worktrees'));
  expect(worktrees.filter((name) => !name.includes('.'))).toHaveLength(1);
  expect((await repository.swarm(['clean', '--all'])).exitCode).toBe(2);
  expect(await repository.show(ref, 'bad.txt')).toBe('half');

  repository.write('.git/packed-refs.lock', '');
  expect((await repository.swarm(['clean', '--all', '--yes'])).stderr).toContain(
    'Another git process holds packed-refs.lock',
  );
  renameSync(join(repository.root, '.git/packed-refs.lock'), join(repository.root, '.git', `${ref}.lock`));
  expect((await repository.swarm(['clean', '--all', '--yes'])).exitCode).toBe(0);
  expect(await repository.git('for-each-ref', ref)).toBe('');
  expect((await project.client.runs()).map(({ run }) => run)).toEqual([live]);
  stage.open('go');
  expect((await project.client.wait(live)).status).toBe('completed');
});

test('delivery follows git revert, swarm revert, and the revert of a revert', async ({ project, repository }) => {
  const { client } = project;
  const [one, two] = [await project.run('one'), await project.run('two')];
  await repository.git('merge', '--squash', project.team);
  await repository.git('commit', '--message', 'Mine');
  const revert = await client.wait(await client.revert(two.run));
  expect(await project.teamFiles()).toEqual(['README.md', 'one.txt']);
  expect([await deliveryOf(project, two), await deliveryOf(project, revert)]).toEqual(['reverted', 'pending']);
  await client.wait(await client.revert(revert.run));
  expect(await deliveryOf(project, two)).toBe('applied');

  await repository.git('revert', '--no-edit', 'HEAD');
  expect(await deliveryOf(project, one)).toBe('reverted');
  project.configure({ limits: { attempts: 1 } });
  expect((await project.run({ id: 'bad', does: 'exit 1' })).delivery).toBeNull();
});

test('a run that is applied to another branch counts as applied', async ({ project, repository }) => {
  const run = await project.run('one');
  await repository.git('switch', '--create', `${project.branch}-other`);
  await project.client.apply({ run: run.run });
  await repository.git('switch', project.branch);

  expect(await deliveryOf(project, run)).toBe('applied');
});

test("on a terminal, diff uses git's pager, or prints if that is missing", async ({ project, repository }) => {
  await project.run('job');
  const shownWith = (GIT_PAGER) => new Terminal(repository, ['diff'], { env: { GIT_PAGER } }).finalText();
  expect(await shownWith('sed s/^/paged:/')).toMatch(/paged:.*\+job/);
  expect(await shownWith('no-such-pager')).toContain('+job');
});
