// Tests the kinds of repository that people have in practice.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Project } from '../support/project.js';
import { scratchFolder, TestRepository } from '../support/repository.js';

async function open(repository, branch = 'main') {
  const project = await Project.open(repository, branch);
  onTestFinished(async () => {
    await project.client.down();
  });
  return project;
}

test('a run works with hooks, a sparse checkout, line-ending rules, tags, a submodule and an unusual folder name', async () => {
  const library = await TestRepository.create({ 'lib.txt': 'lib\n' });
  const files = { 'a/a.txt': 'a\n', 'b/b.txt': 'b\n', '.gitattributes': '*.bat eol=crlf\n', 'run.bat': 'one\r\n' };
  const repository = await TestRepository.create(files, join(scratchFolder(), `我的 "shop's" $HOME`));
  await repository.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '--quiet', library.root, 'vendor');
  await repository.git('commit', '--quiet', '--message', 'Add the library');
  await repository.git('tag', '--annotate', '--message', 'One', 'v1');
  await repository.git('sparse-checkout', 'set', 'a');
  await repository.git('config', 'commit.gpgSign', 'true');
  for (const hook of ['pre-commit', 'post-checkout', 'reference-transaction']) {
    repository.write(`.git/hooks/${hook}`, '#!/bin/sh\nexit 1');
    chmodSync(join(repository.root, '.git/hooks', hook), 0o755);
  }
  const project = await open(repository);

  const run = await project.run({ id: 'job', does: String.raw`git describe >> b/b.txt; printf 'two\r\n' >> run.bat` });

  expect(run.status).toBe('completed');
  expect(await repository.git('diff', '--name-status', 'main', project.team)).toBe('M\tb/b.txt\nM\trun.bat');
  expect(await project.teamFile('b/b.txt')).toBe('b\nv1');
  expect(await project.teamFile('run.bat')).toBe('one\ntwo');
});

test('a run works in a linked worktree of a shallow clone, on a detached HEAD', async () => {
  const origin = await TestRepository.create();
  await origin.commit({ 'second.txt': '2\n' });
  const [clone, linked] = [new TestRepository(), new TestRepository()];
  await clone.git('clone', '--quiet', '--depth=1', `file://${origin.root}`, '.');
  await clone.git('worktree', 'add', '--quiet', '--detach', linked.root);
  const project = await open(linked);

  const run = await project.run({ id: 'job', does: 'git log --format=%s > job.txt' });
  await project.client.apply();

  expect(run.branch).toMatch(/^swarm\/detached-\w{7}$/);
  expect(linked.read('job.txt')).toBe('Change second.txt\n');
  expect(clone.has('job.txt')).toBe(false);
});

test('a run works in a SHA-256 repository whose .doc is committed, with a branch named by --branch', async () => {
  const repository = new TestRepository();
  await repository.git('init', '--quiet', '--object-format=sha256', '--initial-branch=feature/x');
  await repository.commit({ '.doc/notes.md': 'kept\n' });
  const project = await open(repository);
  const plan = project.plan({ id: 'job', does: 'git status && echo > job.txt; rm -r .doc' });

  await project.client.wait(await project.client.submit({ plan, branch: 'experiments' }));
  await project.client.apply();

  expect(await repository.filesAt('feature/x')).toEqual(['.doc/notes.md', 'job.txt']);
});
