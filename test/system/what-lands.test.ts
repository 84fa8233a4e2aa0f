// Tests that what lands is what was meant, and that nothing is dropped in silence.
import { statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { taskOf, test } from '../support/project.js';
import { scratchFolder } from '../support/repository.js';

const IGNORED = { '.gitignore': 'lib/\ndist/\n*.local\n.env\n' };
const write = 'mkdir -p web/lib; echo api > web/lib/api.js; echo > job.txt';

test.for([
  ['the agent adds it with --force', { does: `${write}; git add -f web/lib/api.js` }],
  ['the agent commits it', { does: `${write}; git add -f web; git commit -qm x` }],
  ['the task declares it', { files: ['web/lib/api.js'], does: write }],
  ['the task declares its folder', { files: ['web/lib/**'], does: write }],
  ["the task's text names it", { prompt: 'Write web/lib/api.js.', files: [], does: write }],
])('an ignored file lands if %s', async ([, task], { project, repository }) => {
  await repository.commit(IGNORED);
  const run = await project.run({ id: 'job', ...task });

  expect([await project.teamFile('web/lib/api.js'), run.notes]).toEqual(['api', []]);
});

test('any other ignored file is saved and named, unless it is build output', async ({ project, repository }) => {
  await repository.commit(IGNORED);
  const does = `${write}; mkdir dist; echo > dist/main.js; echo KEY=1 > .env`;
  const run = await project.run({
    id: 'job',
    prompt: 'Fix the crash at dist/main.js:3, and read .env',
    files: ['web/**'],
    does,
  });

  const ref = `refs/swarm/${run.run}/job+held-back`;
  expect(await project.teamFiles()).toEqual(['.gitignore', 'README.md', 'job.txt']);
  expect(run.notes).toEqual([
    expect.stringMatching(/^Task job: Swarm held back .env, web\/lib\/api.js, because a file that git ignores/),
  ]);
  expect(await repository.show(ref, 'web/lib/api.js')).toBe('api');
});

test('ignored files that the checks build are not reported when an agent runs the checks', async ({
  project,
  repository,
}) => {
  await repository.commit(IGNORED);
  const build = 'mkdir -p lib; echo > lib/main.js';
  project.configure({ checks: [build], failing_checks: 'ask' });

  expect(await project.run({ id: 'job', does: `${build}; echo > job.txt` })).toMatchObject({
    status: 'completed',
    notes: [],
  });
});

test('an agent whose only file is ignored is told why nothing landed', async ({ project, repository, stage }) => {
  await repository.commit(IGNORED);
  const run = await project.run({
    id: 'job',
    does: 'echo > app.local; [ $SWARM_ATTEMPT = 1 ] || git add -f app.local',
  });

  expect(stage.turns()[1].prompt).toMatch(/changed nothing that can land[^]*held back app.local.*git add --force/);
  expect([await project.teamFiles(), run.notes]).toEqual([['.gitignore', 'README.md', 'app.local'], []]);
});

test('a file that the agent stops tracking is deleted from the branch', async ({ project, repository }) => {
  await repository.commit({ 'dist/main.js': 'built\n' });
  await project.run({ id: 'job', does: 'echo dist/ > .gitignore; git rm -rq --cached dist' });

  expect(await project.teamFiles()).toEqual(['.gitignore', 'README.md']);
});

const clutter = `mkdir -p env/lib; echo > env/pyvenv.cfg; echo > env/lib/x.py; mkdir -p .venv/x; echo > .venv/x/y.py
  ln -s /usr/lib node_modules; ln -s ../../elsewhere outside; ln -s job.txt inside
  head -c 52428801 /dev/zero > dump.bin; echo > job.txt`;

test('dependency folders, links out of the repository and huge files are held back, and named', async ({
  project,
  repository,
}) => {
  const { stdout } = await repository.swarm([
    'submit',
    '--yes',
    '--plan',
    project.plan({ id: 'job', does: `${clutter}; git add -A` }),
  ]);
  const run = await project.client.status('last');

  expect(await project.teamFiles()).toEqual(['README.md', 'inside', 'job.txt']);
  const heldBack = ['.venv', 'dump.bin', 'env', 'node_modules', 'outside'];
  expect(taskOf(run, 'job').withheld.sort()).toEqual(heldBack);
  for (const path of heldBack) for (const text of [stdout, repository.read(run.report)]) expect(text).toContain(path);
  const [, copy] = /above 50 MB.*A copy is in (.+)\.$/m.exec(run.notes.join('\n'));
  expect(statSync(copy).size).toBe(52_428_801);
});

test('they land if the task names them', async ({ project }) => {
  const run = await project.run({ id: 'job', files: ['env', 'outside', 'dump.bin'], does: clutter });

  expect(await project.teamFiles()).toEqual([
    'README.md',
    'dump.bin',
    'env/lib/x.py',
    'env/pyvenv.cfg',
    'inside',
    'job.txt',
    'outside',
  ]);
  expect(taskOf(run, 'job').withheld).toEqual(['.venv', 'node_modules']);
});

const tests = (...names) => names.map((name) => `test('${name}', () => {\n  check(${name.length});\n});\n`).join('');

test.for([
  ['an old test file', 'true', 'rm sum.test.js', 'deleted the test file sum.test.js'],
  ['one old test', 'true', `printf "${tests('adds')}" > sum.test.js`, 'deleted the test "subtracts" in sum.test.js'],
  [
    'a test of its own',
    `printf "${tests('new')}" > new.test.js`,
    'rm new.test.js',
    'deleted the test file new.test.js',
  ],
  [
    'a test by skipping it',
    'true',
    `sed "s/test('adds/test.skip('adds/" sum.test.js > x; mv x sum.test.js`,
    'switched off the test "adds" in sum.test.js',
  ],
])('the result says so if a repair removes %s', async ([, first, second, note], { project, repository }) => {
  await repository.commit({ 'sum.test.js': tests('adds', 'subtracts') });
  project.configure({ checks: ['grep 2 job.txt'] });
  const does = `echo $SWARM_ATTEMPT > job.txt; if [ $SWARM_ATTEMPT = 1 ]; then ${first}; else ${second}; fi`;

  expect(await project.run({ id: 'job', does })).toMatchObject({ status: 'completed', notes: [`Task job ${note}.`] });
});

test("changes that only git's own normalising makes are no work", async ({ project, repository }) => {
  await repository.commit({ 'old.txt': 'one\r\ntwo\r\n', 'edited.txt': 'one\r\n' });
  await repository.commit({ '.gitattributes': '* text eol=lf\n' });
  project.configure({ limits: { attempts: 1 } });

  const idle = await project.run({ id: 'idle', does: 'touch -t 203001010000 old.txt' });
  expect(taskOf(idle, 'idle').error).toBe('a changed nothing');
  await project.run({ id: 'job', does: 'touch -t 203001010000 old.txt; echo two >> edited.txt' });
  expect(await repository.git('diff', '--name-only', 'HEAD', project.team)).toBe('edited.txt');
});

test('a rename that changes only the case lands, even if git is set to ignore case', async ({
  project,
  repository,
}) => {
  await repository.commit({ 'button.js': 'button\n', 'parts/a.js': 'a\n' });
  await repository.git('config', 'core.ignoreCase', 'true');
  await project.run({ id: 'job', does: 'git mv button.js Button.js; mv parts x; mv x Parts' });
  await repository.git('config', 'core.ignoreCase', 'false');

  expect(await project.teamFiles()).toEqual(['Button.js', 'Parts/a.js', 'README.md']);
});

test('a file can become a folder, and a folder a file', async ({ project, repository }) => {
  await repository.commit({ file: 'file\n', 'folder/a': 'a\n' });
  await project.run({
    id: 'job',
    does: 'rm -r file folder; mkdir file; echo > file/b; echo > folder; for i in $(seq 30); do echo > file/$i; done',
  });

  expect(await project.teamFiles()).toEqual(expect.arrayContaining(['file/30', 'file/b', 'folder']));
  expect(await project.teamFiles()).toHaveLength(33);
});

async function submitFrom(project, folder, ...args) {
  const { repository, stage } = project;
  await repository.commit({ 'src/main.js': 'root\n', 'apps/web/src/main.js': 'web\n', 'apps/api/server.js': 'api\n' });
  stage.script('main', 'echo > done.txt');
  const cwd = join(folder, 'apps/web');
  const { stdout } = await repository.swarm(['submit', ...args, '--yes', '--json'], { cwd, env: { PWD: cwd } });
  return { files: JSON.parse(stdout).tasks[0].files, prompt: stage.turns('main')[0].prompt };
}

test.for([
  [['fix src/main.js', '--files', 'src/main.js'], ['apps/web/src/main.js']],
  [
    ['fix src/main.js, ../api/server.js and src/new.js'],
    ['apps/web/src/main.js', 'apps/api/server.js', 'apps/web/src/new.js'],
  ],
  [
    ['fix it', '--files', 'apps/api/server.js', '--files', '../api/new.js', '--files', '.'],
    ['apps/api/server.js', 'apps/api/new.js', 'apps/web'],
  ],
])('from a subfolder, the paths in %j mean what the user meant', async ([args, expected], { project, repository }) => {
  const { files, prompt } = await submitFrom(project, repository.root, ...args);

  expect(files).toEqual(expected);
  expect(prompt).toContain('The request was made in the folder `apps/web`');
});

test('the absolute paths of a stack trace reach the agent as paths in its worktree', async ({
  project,
  repository,
}) => {
  const link = join(scratchFolder(), 'link');
  symlinkSync(repository.root, link);
  const trace = `Fix this:\n at run (${repository.root}/apps/api/server.js:3:1)\n at file://${link}/apps/web/src/main.js:9`;
  const { files, prompt } = await submitFrom(project, link, trace);

  expect(prompt).toContain('at run (apps/api/server.js:3:1)\n at apps/web/src/main.js:9');
  expect(files).toEqual(['apps/api/server.js', 'apps/web/src/main.js']);
});
