import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { hostProgram } from '../support/host-programs.js';
import { newProject } from '../support/project.js';
import { scratchFolder } from '../support/repository.js';

async function signingProject(passphrase: string) {
  const project = await newProject();
  const key = join(scratchFolder(), 'key');
  const program = join(scratchFolder(), 'ssh-keygen');
  symlinkSync(hostProgram('ssh-keygen'), program);
  await execa(program, ['-q', '-t', 'ed25519', '-N', passphrase, '-f', key]);
  const settings = {
    'gpg.format': 'ssh',
    'gpg.ssh.program': program,
    'user.signingKey': key,
    'commit.gpgSign': 'true',
  };
  for (const setting of Object.entries(settings)) await project.repository.git('config', ...setting);
  return project;
}

async function unsignedIn({ repository }, range: string) {
  const unsigned = [];
  for (const commit of (await repository.git('rev-list', range)).split('\n')) {
    if (!(await repository.git('cat-file', 'commit', commit)).includes('SSH SIGNATURE')) unsigned.push(commit);
  }
  return unsigned;
}

test('landed, moved and merge commits are signed if the user signs theirs', async () => {
  const project = await signingProject('');
  const { repository } = project;
  const start = await repository.git('rev-parse', 'HEAD');
  await repository.commit({ 'mine.txt': 'mine\n' });
  await project.run('moved');
  await repository.git('commit', '--amend', '--message', 'Reworded');
  await project.run('landed');
  await repository.commit({ 'more.txt': 'more\n' });
  const last = await project.run('last');
  await repository.commit({ 'most.txt': 'most\n' });
  await project.client.apply();

  expect(await repository.git('rev-list', '--count', `${start}..HEAD`)).toBe('8');
  expect(await unsignedIn(project, `${start}..HEAD`)).toEqual([]);
  expect(last.notes).toEqual([]);
});

test('the commits that `discard` and `apply --only` make again are signed', async () => {
  const project = await signingProject('');
  const { repository, client, team } = project;
  const start = await repository.git('rev-parse', 'HEAD');
  const [dropped, , taken] = [await project.run('dropped'), await project.run('left'), await project.run('taken')];

  await client.discard(dropped.run);
  expect(await project.landed()).toEqual(['left', 'taken']);
  expect(await unsignedIn(project, `${start}..${team}`)).toEqual([]);

  await client.apply({ run: taken.run, only: true });
  expect(await repository.filesAt('HEAD')).toEqual(['README.md', 'taken.txt']);
  expect(await project.landed()).toEqual(['left']);
  expect([await unsignedIn(project, `${start}..HEAD`), await unsignedIn(project, `${start}..${team}`)]).toEqual([
    [],
    [],
  ]);
});

test('if signing needs a passphrase, the work lands unsigned, and the result says so', async () => {
  const project = await signingProject('a dummy passphrase');
  const run = await project.run('one');

  expect(await unsignedIn(project, `main..${project.team}`)).toEqual([run.tasks[0].commit]);
  expect(run.notes).toEqual([expect.stringMatching(/not signed, although commit.gpgSign is set .* ssh-agent/)]);
});
