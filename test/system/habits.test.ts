// Tests what agents do although their prompt tells them not to.
import { statSync } from 'node:fs';
import { expect } from 'vitest';
import { identify } from '../../src/process/terminate.js';
import { RunLog } from '../../src/state/run-log.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { taskOf, test } from '../support/project.js';

test.for([
  ['commits', 'echo work > job.txt; git add -A; git commit -qm one; git commit -qm two --allow-empty'],
  ['switches branch', 'git switch -qc mine; echo work > job.txt; git add -A; git commit -qm one'],
  [
    'commits aside and switches back',
    'git switch -qc x; echo work > job.txt; git add -A; git commit -qm x; git switch -',
  ],
  ['goes back to an older commit', 'git checkout -q HEAD~1; echo work > job.txt'],
  ['removes .git', 'rm -rf .git; echo work > job.txt'],
  ['leaves the index locked', 'echo work > job.txt; touch .git/index.lock'],
  ['installs packages', 'echo work > job.txt; mkdir -p node_modules/x; touch node_modules/x/index.js'],
])('the work of an agent that %s lands as one commit', async ([, script], { project, repository }) => {
  await repository.commit({ 'recent.txt': 'recent\n' });
  const run = await project.run({ id: 'job', does: `set -e; ${script}` });

  expect(taskOf(run, 'job')).toMatchObject({ status: 'landed', attempts: 1 });
  expect(await repository.git('log', '--format=%s', '--name-status', `HEAD..${project.team}`)).toBe(
    'Do job\n\nA\tjob.txt',
  );
});

test("an agent's git cannot reach the user's branches, settings or remote", async ({ project, repository, stage }) => {
  const remote = `${stage.folder}/remote.git`;
  await repository.git('init', '--quiet', '--bare', remote);
  await repository.git('remote', 'add', 'origin', remote);
  const users = async () => [await repository.git('show-ref', '--heads'), repository.read('.git/config')];
  await project.run('earlier');
  const before = await users();

  const does = `echo > job.txt; git add -A; git commit -qm mine; git branch -f main; git branch -f ${project.branch}
    git config user.name agent; git push origin HEAD:refs/heads/main; open done; wait_for go`;
  await project.start({ id: 'job', does });
  await stage.waitFor('done');

  expect(await users()).toEqual(before);
  expect(await repository.git('ls-remote', 'origin')).toBe('');
});

test('changes that an agent stashed are saved on a ref', async ({ project, repository }) => {
  const { run } = await project.run({ id: 'job', does: 'echo idea > README.md; git stash -q; echo > job.txt' });

  const ref = await repository.git('for-each-ref', '--format=%(refname)', `refs/swarm/${run}`);
  expect(await repository.show(ref, 'README.md')).toBe('idea');
  expect(await repository.git('stash', 'list')).toBe('');
});

test('a nested git repository that an agent created lands as ordinary files', async ({ project }) => {
  const does = `git init -q empty; echo > empty/a
    git init -q app; cd app; echo > b; git add b; git -c user.name=x -c user.email=x@localhost commit -qm x`;
  await project.run({ id: 'scaffold', does });

  expect(await project.teamFiles()).toEqual(['README.md', 'app/b', 'empty/a']);
});

test('unusual names, symlinks, file modes, binary files and deletions land unchanged', async ({
  project,
  repository,
}) => {
  const does = `echo > '文 件.txt'; echo > ./--help; echo > '[id].ts'; ln -s '[id].ts' link; rm README.md
    printf '\\000\\377' > tool; chmod +x tool`;
  await project.run({ id: 'odd', does });

  const entries = await repository.git('ls-tree', '--format=%(objectmode) %(objectsize) %(path)', project.team);
  expect(entries.split('\n')).toEqual([
    '100644 1 --help',
    '100644 1 [id].ts',
    '120000 7 link',
    '100755 2 tool',
    '100644 1 文 件.txt',
  ]);
});

test('servers that an agent or a check leaves running are killed when the agent or check ends', async ({
  project,
  stage,
}) => {
  const daemon = `node -e 'const server = child_process.spawn("sleep", ["600"], { detached: true, stdio: "inherit" });
    server.unref(); fs.appendFileSync(process.argv[1], server.pid + "\\n")' "$STAGE/notes"`;
  const servers = `sleep 600 & note $!; ${daemon}`;
  project.configure({ checks: [stage.command('check', servers)] });
  const run = await project.run({ id: 'job', does: `echo > job.txt; ${servers}` });

  expect(run.status).toBe('completed');
  expect(stage.notes().map((pid) => identify(Number(pid)))).toEqual([undefined, undefined, undefined, undefined]);
});

test('an agent that prints endlessly is stopped at a limit, and the log stays small', async ({ project }) => {
  project.configure({ limits: { turn: '2s', attempts: 1 } });
  const run = await project.run({ id: 'loud', does: 'yes "the same line again"' });

  expect(taskOf(run, 'loud').error).toMatch(/^a was stopped (at its time limit of 2s|after printing 1 GB)/);
  const log = new RunLog(new StateFolder(project.repository.root), run.run);
  expect(statSync(log.path).size).toBeLessThan(4_000_000);
});

test('an agent that stops printing is stopped at the silence timeout, and the next attempt has its work', async ({
  project,
}) => {
  project.configure({ limits: { silence: '2s' } });
  const run = await project.run({ id: 'mute', does: '[ -e mute.txt ] || { echo kept > mute.txt; sleep 600; }' });

  expect(await project.steps(run.run)).toContain('mute: a was stopped after 2s of silence');
  expect(await project.teamFile('mute.txt')).toBe('kept');
});

test('a reused worktree contains nothing from the previous task', async ({ project }) => {
  project.configure({ limits: { attempts: 1 } });
  await project.run({ id: 'messy', does: 'echo junk > README.md; mkdir junk; echo > junk/a; git switch -c x; exit 1' });
  await project.run({ id: 'next', does: 'seen=$(git status --short --branch); echo "$seen" > next.txt' });

  expect(await project.teamFile('next.txt')).toBe(`## ${project.team}`);
  expect(await project.teamFiles()).toEqual(['README.md', 'next.txt']);
});
