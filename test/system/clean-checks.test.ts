// Tests that a check gives the verdict that a fresh clone would give.
import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test as plainTest } from 'vitest';
import { newProject, statuses, taskOf, test } from '../support/project.js';
import { TestRepository } from '../support/repository.js';

const ONCE = { limits: { attempts: 1 } };
const BUILD = 'mkdir -p dist && cp src/* dist/';
const SOURCES = {
  '.gitignore': 'dist/\nnode_modules/\n',
  'src/sum.js': 'exports.sum = (a, b) => a + b;\n',
  'src/sum.test.js': "require('node:assert').equal(require('./sum.js').sum(1, 2), 3);\n",
};
const deleteModule = { id: 'delete', files: ['src'], does: 'rm src/sum.js' };
const inOrder = (...ids) => ids.map((id, index) => ({ id, after: ids.slice(0, index) }));

test.for([
  ['the check', { checks: [`${BUILD} && node --test dist/`] }],
  ['setup', { setup: BUILD, checks: ['node --test dist/'] }],
  [
    'a cache inside node_modules',
    {
      setup: 'mkdir -p node_modules/x',
      checks: ['mkdir -p node_modules/.cache && cp src/* node_modules/.cache && node node_modules/.cache/sum.test.js'],
    },
  ],
  [
    'a copy inside node_modules',
    { setup: 'mkdir -p node_modules/x', checks: ['cp src/* node_modules/x && node node_modules/x/sum.test.js'] },
  ],
  [
    'an install of the sources',
    { setup: 'mkdir -p node_modules && cp -r src node_modules/x', checks: ['node node_modules/x/sum.test.js'] },
  ],
])('a stale file from %s does not let a broken change land', async ([, settings], { project, repository }) => {
  await repository.commit(SOURCES);
  project.configure({ ...settings, ...ONCE });
  expect(statuses(await project.run('first'))).toEqual({ first: 'landed' });

  const run = await project.run(deleteModule);
  expect(taskOf(run, 'delete')).toMatchObject({
    status: 'failed',
    error: expect.stringContaining('Cannot find module'),
  });
});

test.for(['good', 'outdated'])(
  'a check sees a tracked file that setup generates, whose committed version is %s',
  async (version, { project, repository }) => {
    await repository.commit({ 'schema.txt': 'good\n', 'generated.txt': `${version}\n` });
    project.configure({ setup: 'cat *ma.txt > generated.txt', checks: ['grep good generated.txt'], ...ONCE });
    const run = await project.run('fine', { id: 'breaks', after: ['fine'], does: 'echo bad > schema.txt' });

    expect(statuses(run)).toEqual({ fine: 'landed', breaks: 'failed' });
    expect(await project.teamFile('generated.txt')).toBe(version);
  },
);

test("Cargo's cache is dropped when a build script changes", async ({ project, repository }) => {
  await repository.commit({ 'Cargo.toml': '', 'build.rs': 'mkdir -p target; echo > target/out.rs' });
  project.configure({ checks: ['sh build.rs && test -e target/out.rs'], ...ONCE });
  const run = await project.run('fine', { id: 'breaks', after: ['fine'], does: 'echo > build.rs' });

  expect(statuses(run)).toEqual({ fine: 'landed', breaks: 'failed' });
});

test("a refused task's build output does not fail the next task", async ({ project, repository, stage }) => {
  await repository.commit(SOURCES);
  project.configure({ checks: [stage.command('check', `note check; ${BUILD} && node --test dist/`)], ...ONCE });
  await project.run({ id: 'bad', files: ['src'], does: 'echo "throw 1" > src/bad.test.js' });
  const before = stage.notes().length;

  expect(await project.run('notes')).toMatchObject({ status: 'completed', notes: [] });
  expect(stage.notes().length - before).toBe(1);
});

test("dependencies, Cargo's cache and the folders under `keep` stay between checks, and other files do not", async ({
  project,
  repository,
  stage,
}) => {
  await repository.commit({ 'Cargo.toml': '', 'java/pom.xml': '' });
  const folders = 'target java/target out/downloads out/other';
  const check = stage.command('check', `note $(ls -d node_modules ${folders} 2>/dev/null); mkdir -p ${folders}`);
  const setup = stage.command('setup', 'case $PWD in *check-*) note setup; esac; mkdir -p node_modules/x');
  project.configure({ setup, checks: [check], keep: ['out/downloads'] });
  await project.run(...inOrder('one', 'two'));

  expect(stage.notes()).toEqual(['setup', 'node_modules', 'node_modules out/downloads target']);
});

test('only the setup commands from the first one that builds are repeated for each check', async ({
  project,
  stage,
}) => {
  const inCheck = (name, script) => stage.command(name, `case $PWD in *check-*) note ${name}; esac; ${script}`);
  const setup = [inCheck('install', 'mkdir -p vendor/x'), inCheck('build', 'cat README.md > bundle.js')];
  project.configure({ setup, checks: ['test -d vendor/x && test -e bundle.js'] });
  const run = await project.run(...inOrder('one', 'two'));

  expect([run.status, stage.notes()]).toEqual(['completed', ['install', 'build', 'build']]);
  expect(await project.steps(run.run)).toContainEqual(expect.stringContaining('setup writes bundle.js'));
});

test('a dependency that a change removes from the manifest is gone in its check', async ({ project, repository }) => {
  await repository.commit({ 'requirements.txt': 'left\nright\n' });
  const setup = 'for name in $(cat requirements.txt); do mkdir -p .venv/$name; done';
  project.configure({ setup, checks: ['test -d .venv/right'], ...ONCE });
  await project.run('first');

  const run = await project.run({ id: 'trim', files: ['requirements.txt'], does: 'echo left > requirements.txt' });
  expect(run.status).toBe('failed');
});

test("a new task does not see the ignored files of the worktree's previous task", async ({ project, repository }) => {
  await repository.commit({ '.gitignore': 'dist/\n' });
  await project.run({ id: 'one', does: 'mkdir dist; echo > dist/old.js; echo > one.txt' });
  await project.run({ id: 'two', does: 'ls > two.txt' });

  expect(await project.teamFile('two.txt')).toBe('README.md\none.txt\ntwo.txt');
});

plainTest("checks and agents can compare with the user's branches and remote branches", async () => {
  const project = await newProject();
  const { repository, stage } = project;
  await repository.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  await repository.git('switch', '--create', 'feature');
  await repository.commit({ 'feature.txt': 'feature\n' });
  await repository.git('switch', 'main');
  const compare = 'git diff --name-only main...HEAD && git diff --name-only origin/main...HEAD';
  project.configure({ checks: [stage.command('check', `note $(${compare})`)] });

  const run = await project.run({
    id: 'job',
    does: `${compare} && git commit -q --allow-empty -m x && echo > job.txt`,
  });
  expect(stage.notes()).toEqual(['job.txt job.txt']);
  expect(await repository.git('for-each-ref', `refs/swarm/${run.run}`)).toBe('');

  await project.run({ id: 'visit', does: 'git switch -q feature; echo > visit.txt' });
  expect(await project.teamFiles()).toEqual(['README.md', 'job.txt', 'visit.txt']);
  await project.run({ id: 'merge', does: 'git merge -q --no-edit feature' });
  expect(await project.teamFiles()).toEqual(['README.md', 'feature.txt', 'job.txt', 'visit.txt']);
});

plainTest("a filter that keeps its key in .git works for an agent's git too", async () => {
  const project = await newProject();
  const { repository } = project;
  repository.write('.git/crypt/filter', `#!/bin/sh\nexec sed y/ab/ba/`);
  chmodSync(join(repository.root, '.git/crypt/filter'), 0o755);
  for (const name of ['clean', 'smudge']) {
    await repository.git('config', `filter.crypt.${name}`, '"$(git rev-parse --git-common-dir)/crypt/filter"');
  }
  await repository.git('config', 'filter.crypt.required', 'true');
  repository.write('.git/info/attributes', 'secret filter=crypt\n');
  await repository.commit({ secret: 'aaa\n' });

  const does = 'set -e; rm secret; git checkout -q secret; cat secret > job.txt; echo aab >> secret; git add -A';
  expect((await project.run({ id: 'job', does })).status).toBe('completed');
  expect([await project.teamFile('job.txt'), await project.teamFile('secret')]).toEqual(['aaa', 'bbb\nbba']);
});

async function withSubmodules() {
  const addSubmodule = async (repository, source, path) => {
    await repository.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '--quiet', source.root, path);
    await repository.git('commit', '--quiet', '--message', `Add ${path}`);
  };
  const [inner, library] = [
    await TestRepository.create({ 'inner.txt': 'inner\n' }),
    await TestRepository.create({ 'lib.txt': 'v1\n' }),
  ];
  await addSubmodule(library, inner, 'inner');
  const project = await newProject();
  await addSubmodule(project.repository, library, 'vendor/lib');
  await project.repository.git('-c', 'protocol.file.allow=always', 'submodule', 'update', '--init', '--recursive');
  return { project, library, users: new TestRepository(join(project.repository.root, 'vendor/lib')) };
}

plainTest(
  'submodules are there at their pinned commits, with no network, whatever the user has checked out',
  async () => {
    const { project, library, users } = await withSubmodules();
    const { repository, stage } = project;
    rmSync(library.root, { recursive: true });
    await users.commit({ 'lib.txt': 'v2\n' });
    const look =
      'note $(cat vendor/lib/lib.txt vendor/lib/inner/inner.txt; ls vendor/lib/junk 2>/dev/null; git status --short)';
    project.configure({ checks: [stage.command('check', `${look}; echo > vendor/lib/junk`)] });
    await project.run({ id: 'one', does: `${look}; echo > one.txt` });
    await repository.git('commit', '--all', '--message', 'Update the library');
    await project.run('two');
    expect(stage.notes()).toEqual(['v1 inner', 'v1 inner', 'v2 inner']);

    await repository.git('rm', '--quiet', 'vendor/lib');
    await repository.commit({ 'vendor/lib/plain.txt': 'plain\n' });
    project.configure({ checks: ['test "$(ls -A vendor/lib)" = plain.txt'] });
    expect(await project.run('three')).toMatchObject({ status: 'completed', notes: [] });
  },
);

plainTest('a submodule that the user has not checked out is fetched, or the log says why it is empty', async () => {
  const { project } = await withSubmodules();
  const { repository } = project;
  await repository.git('submodule', 'deinit', '--all', '--force');
  project.configure({ checks: ['cat vendor/lib/inner/inner.txt'], ...ONCE });

  // Git refuses to fetch a submodule from a folder, unless the user allows it.
  const refused = await project.run('one');
  expect(await project.steps(refused.run)).toContainEqual(
    expect.stringMatching(/submodule vendor\/lib is empty, because/),
  );
  const env = { GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'protocol.file.allow', GIT_CONFIG_VALUE_0: 'always' };
  expect((await repository.swarm(['retry', refused.run], { env })).exitCode).toBe(0);
});

plainTest('an edit inside a submodule is saved and reported, and the next task starts clean', async () => {
  const { project, users } = await withSubmodules();
  const does = 'echo edited > vendor/lib/lib.txt; echo new > vendor/lib/inner/new.txt; echo > one.txt';
  const run = await project.run({ id: 'one', does });
  await project.run({ id: 'two', does: 'cat vendor/lib/lib.txt vendor/lib/inner/*.txt > two.txt' });

  const ref = `refs/swarm/${run.run}/one+held-back`;
  expect(taskOf(run, 'one').withheld).toEqual(['vendor/lib/lib.txt', 'vendor/lib/inner/new.txt']);
  expect(run.notes).toEqual([
    expect.stringContaining(`files of a submodule nor its pinned commit. A copy is in ${ref}`),
  ]);
  expect(await project.repository.show(ref, 'vendor/lib/lib.txt')).toBe('edited');
  expect(await project.teamFile('two.txt')).toBe('v1\ninner');
  expect(users.read('lib.txt')).toBe('v1\n');
});
