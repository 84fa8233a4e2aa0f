// Tests what people and killed programs do to the repository during a run.
import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, vi } from 'vitest';
import { statuses, taskOf, test } from '../support/project.js';

vi.stubEnv('DEPLOY_TOKEN', 'dummy-deploy-token');

test("stale locks on Swarm's refs are removed, and the user's locks are kept", async ({
  project,
  stage,
  repository,
}) => {
  const run = await project.start({ id: 'job', does: 'open busy; wait_for go; echo > job.txt' });
  await stage.waitFor('busy');
  const theirs = ['index', 'packed-refs', 'refs/heads/main'].map((name) => `.git/${name}.lock`);
  for (const path of [`.git/refs/heads/${project.team}.lock`, `.git/refs/swarm/${run}/job.lock`, ...theirs]) {
    repository.write(path, '');
  }
  stage.open('go');

  expect((await project.client.wait(run)).status).toBe('completed');
  for (const path of theirs) rmSync(`${repository.root}/${path}`);
});

test.for([
  ['its worktree', (path) => path],
  ['all worktrees', dirname],
])(
  'when %s is deleted during a turn, the task restarts without using an attempt',
  async ([, folderOf], { project, stage }) => {
    project.configure({ limits: { attempts: 1 } });
    const run = await project.start({
      id: 'job',
      does: 'is_open go && { echo > job.txt; exit; }; open busy "$PWD"; wait_for go',
    });
    rmSync(folderOf(await stage.waitFor('busy')), { recursive: true });
    stage.open('go');

    expect(taskOf(await project.client.wait(run), 'job')).toMatchObject({ status: 'landed', attempts: 1 });
    expect(await project.teamFiles()).toEqual(['README.md', 'job.txt']);
  },
);

test('an incomplete worktree is created again', async ({ project, stage }) => {
  await project.run({ id: 'first', does: 'open where "$PWD"; echo > first.txt' });
  const path = await stage.waitFor('where');
  for (const part of [`${path}.index`, `${path}/README.md`]) rmSync(part);
  await project.run('second');
  expect(await project.teamFiles()).toEqual(['README.md', 'first.txt', 'second.txt']);
});

test("Swarm keeps a person's move of the team branch, and reports a task whose commit was removed as failed", async ({
  project,
  stage,
  repository,
}) => {
  const run = await project.start('first', {
    id: 'second',
    after: ['first'],
    does: 'open busy; wait_for go; echo > second.txt',
  });
  await stage.waitFor('busy');
  await repository.commit({ 'mine.txt': 'mine' });
  await repository.git('branch', '--force', project.team, 'HEAD');
  stage.open('go');

  const ended = await project.client.wait(run);
  expect(statuses(ended)).toEqual({ first: 'failed', second: 'landed' });
  expect(taskOf(ended, 'first').error).toContain('somebody has since taken it off');
  expect(await project.steps(run)).toContainEqual(expect.stringContaining(`somebody has moved ${project.team}`));
  await project.client.wait(await project.client.retry(run));
  expect(await project.teamFiles()).toEqual(['README.md', 'first.txt', 'mine.txt', 'second.txt']);
});

test('a change that adds the value of a secret goes back to its agent', async ({ project, stage }) => {
  project.configure({ secrets: ['DEPLOY_TOKEN'], limits: { attempts: 2 } });
  const run = await project.run(
    {
      id: 'learns',
      does: '[ $SWARM_ATTEMPT = 1 ] && echo "token = $DEPLOY_TOKEN" > learns.txt || echo "token = env" > learns.txt',
    },
    { id: 'binary', does: String.raw`printf '\0%s' "$DEPLOY_TOKEN" > binary.txt` },
  );

  expect(statuses(run)).toEqual({ learns: 'landed', binary: 'failed' });
  expect(stage.turns('learns')[1].prompt).toContain('its change holds the value of DEPLOY_TOKEN');
  expect(await project.repository.git('log', '--patch', '--text', project.team)).not.toContain('dummy-deploy-token');
});

test('hostile text is never interpreted as a shell word, git option or terminal escape', async ({
  project,
  stage,
  repository,
}) => {
  const [escapes, words] = ['\u001b]0;owned\u0007\u009b2J', `$(touch ${stage.folder}/gates/owned); --output=x`];
  const does = String.raw`printf '\033]0;owned\007\302\2332J'; echo > ./--all; echo > '$(id)'; echo > "$(printf 'a\033[2Jb')"`;
  const run = await project.run(
    {
      id: 'job',
      prompt: `${words} ${escapes}`,
      files: ['--all'],
      does: `${does}; grep -F -e --output=x "$STAGE/prompts/$$"`,
    },
    { id: 'bad', does: `${does}; exit 1` },
  );

  expect(await project.teamFiles()).toEqual(expect.arrayContaining(['--all', '$(id)']));
  for (const args of [
    ['status'],
    ['status', run.run],
    ['status', '--json'],
    ['logs', run.run],
    ['why', '--', '--all'],
    ['diff', '--stat'],
  ]) {
    const { stdout, stderr, exitCode } = await repository.swarm(args);
    expect(exitCode, args.join(' ')).toBe(0);
    expect(stdout + stderr, args.join(' ')).not.toMatch(/[^\P{Cc}\n\t]/u);
  }
  expect(repository.has('x')).toBe(false);
  expect(await repository.git('log', '--format=%B', project.team)).toContain(words);
});

test('git gc during a turn or a check loses nothing', async ({ project, repository, stage }) => {
  const gc = `git -C '${repository.root}' gc --quiet --prune=now`;
  project.configure({
    checks: [stage.command('check', `${gc} && git cat-file -e HEAD && note checked`)],
    protect: ['kept'],
  });
  const run = await project.run({ id: 'job', does: `echo > job.txt; echo > kept; ${gc}` });

  expect(taskOf(run, 'job')).toMatchObject({ status: 'landed', attempts: 1 });
  expect(stage.notes()).toEqual(['checked']);
  expect(await repository.git('for-each-ref', 'refs/swarm-in-use')).toBe('');
});
