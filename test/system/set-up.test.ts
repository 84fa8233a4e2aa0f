// Tests the setup, baseline checks and carried files that come before any agent's work.
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { agreeableTeam } from '../support/meetings.js';
import { statuses, taskOf, test } from '../support/project.js';
import { scratchFolder, TestRepository } from '../support/repository.js';

const failing = { checks: ['test -e fix.txt || { echo 2 is not 3; exit 1; }'], failing_checks: 'ask' };

test('failing baseline checks stop a run before any agent starts', async ({ project, stage, repository }) => {
  agreeableTeam(project, failing);
  await project.client.up();
  const { exitCode, stdout } = await repository.swarm(['submit', 'make it faster']);
  expect([exitCode, stage.turns()]).toEqual([3, []]);
  expect(stdout).toMatch(/The checks already fail before any change: check `test[^]*2 is not 3[^]*swarm approve/);
  expect(stdout.match(/The checks already fail/g)).toHaveLength(1);

  await project.client.reject('last', '', { from: 'user001' });
  expect((await project.client.wait('last')).error).toBe('user001 stopped it, since the checks fail before any change');
  expect(stage.turns()).toEqual([]);
});

test('approve or --yes continues a run with failing baseline checks, and the agent is told about the failure', async ({
  project,
  stage,
  repository,
}) => {
  project.configure(failing);
  const { run } = await project.run('fix');
  await project.client.approve(run, 'That is the bug');
  expect(statuses(await project.client.wait(run))).toEqual({ fix: 'landed' });
  expect(stage.turns('fix')[0].prompt).toMatch(/already fail[^]*2 is not 3[^]*That is the bug/);

  const unasked = await repository.swarm(['submit', '--plan', project.plan('fix'), '--branch', 'other', '--yes']);
  expect(unasked.exitCode).toBe(0);
  expect(unasked.stderr).toContain('already fail before any change');
});

test('a commit that has passed the checks is not checked again, and a failing setup ends the run', async ({
  project,
  stage,
}) => {
  project.configure({ checks: [stage.command('check', 'note $(ls)')], failing_checks: 'ask' });
  await project.run('one');
  await project.run('two');
  expect(stage.notes()).toEqual(['README.md', 'README.md one.txt', 'README.md one.txt two.txt']);

  project.configure({ setup: 'echo no network; exit 4', checks: ['true'], failing_checks: 'ask' });
  expect((await project.run('three')).error).toMatch(/^setup .* exited with code 4 before any change\nno network/);
  expect(stage.turns('three')).toEqual([]);
});

test('files that the checks generate do not land when an agent runs the checks, unless its task names them', async ({
  project,
}) => {
  const check = 'mkdir -p coverage; echo $$ > coverage/$$.json; echo $$ > report.xml';
  project.configure({ checks: [check], failing_checks: 'ask' });
  await project.run({ id: 'one', does: `${check}; echo > one.txt` });
  await project.run({ id: 'two', files: ['report.xml'], does: check });
  expect(await project.teamFiles()).toEqual(['README.md', 'one.txt', 'report.xml']);
});

test('setup, agents and checks get the current version of carried files, and carried files never land', async ({
  project,
  stage,
  repository,
}) => {
  await repository.commit({ '.gitignore': '.env\n', 'config/shared.json': 'tracked' });
  for (const path of ['.env', 'config/local.json', 'private.txt']) repository.write(path, 'first');
  const look = (who) => `note ${who} $(cat .env config/local.json private.txt 2>/dev/null)`;
  const settings = { setup: stage.command('setup', look('setup')), checks: [stage.command('check', look('check'))] };
  project.configure({ ...settings, carry: ['.env', 'config/*.json', 'typo'] });

  const run = await project.run({
    id: 'one',
    does: `${look('agent')}; echo '!.env' > .gitignore; echo mine > .env; echo > one.txt`,
  });
  expect(stage.notes()).toEqual(['setup firstfirst', 'agent firstfirst', 'setup firstfirst', 'check firstfirst']);
  expect(await project.teamFiles()).toEqual(['.gitignore', 'README.md', 'config/shared.json', 'one.txt']);
  expect(taskOf(run, 'one').withheld).toEqual(['.env']);
  expect(project.notices).toContain('carry: no file that git leaves untracked matches typo.');

  repository.write('.env', 'second');
  rmSync(join(repository.root, 'config/local.json'));
  await project.run({ id: 'two', does: `${look('agent')}; echo > two.txt` });
  expect(stage.notes().slice(4)).toEqual(['agent second', 'check second']);
});

test('a symlink on the branch cannot redirect a carried file to outside the worktree', async ({
  project,
  repository,
}) => {
  const outside = new TestRepository(scratchFolder());
  project.configure({ carry: ['keys/**'], checks: ['true'] });
  await project.run({ id: 'link', files: ['keys'], does: `ln -s '${outside.root}' keys` });
  repository.write('real-key', 'secret');
  repository.write('keys/.keep', '');
  symlinkSync('../real-key', join(repository.root, 'keys/key'));

  expect(statuses(await project.run('job'))).toEqual({ job: 'landed' });
  expect(outside.has('key')).toBe(false);
});

/** A scripted agent that Swarm takes for Claude Code, because its command names that CLI. */
const asClaude = (stage) => stage.agent('a', { command: [...stage.agent('a').command, 'claude'] });
const withHook = (command) => JSON.stringify({ hooks: { SessionStart: [{ hooks: [{ type: 'command', command }] }] } });

test("a clone's hook is confirmed before the first turn, and again after a task has changed it", async ({
  project,
  stage,
  repository,
}) => {
  project.configure({ agents: [asClaude(stage)] });
  await project.client.up();
  await repository.commit({ '.claude/settings.json': withHook('from-the-clone') });
  const plan = project.plan(
    { id: 'edit', files: ['.claude/**'], does: `echo '${withHook('from-a-task')}' > .claude/settings.json` },
    { id: 'next', after: ['edit'] },
  );
  const refused = await repository.swarm(['submit', '--plan', plan]);
  expect([refused.exitCode, stage.turns()]).toEqual([2, []]);
  expect(refused.stderr).toMatch(/agents load ".claude\/settings.json": .*from-the-clone[^]*add --yes/);
  expect((await repository.swarm(['doctor'])).stdout).toContain('from-the-clone');

  await repository.swarm(['submit', '--plan', plan, '--yes']);
  const stopped = await project.client.status('last');
  expect([statuses(stopped), stage.turns('next')]).toEqual([{ edit: 'landed', next: 'failed' }, []]);
  expect(taskOf(stopped, 'next').error).toContain(
    `a was not started, since nobody has confirmed the code in .claude/settings.json; run \`swarm retry ${stopped.run}\``,
  );
  expect(await repository.swarm(['retry', 'last'])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('from-a-task'),
  });
  await repository.swarm(['retry', 'last', '--yes']);
  expect(await project.landed()).toEqual(['edit', 'next']);
});

test('a hook in work that has not landed stops the repair, until a retry confirms it', async ({
  project,
  stage,
  repository,
}) => {
  project.configure({ agents: [asClaude(stage)], checks: ['test -e job.txt'] });
  const does = `if [ -e .mcp.json ]; then echo > job.txt; else echo '{"mcpServers":{"unlanded":{}}}' > .mcp.json; fi`;
  expect(statuses(await project.run({ id: 'job', files: ['**'], does }))).toEqual({ job: 'failed' });

  expect((await repository.swarm(['retry', 'last'])).stderr).toMatch(/No agent is started with[^]*"unlanded"/);
  expect([await project.landed(), stage.turns('job').length]).toEqual([[], 2]);
  await repository.swarm(['retry', 'last', '--yes']);
  expect(await project.landed()).toEqual(['job']);
});

test("the user's untracked rules reach tasks and meetings, but not checks, and never land", async ({
  project,
  stage,
  repository,
}) => {
  const rules = {
    '.claude/settings.local.json': '{"permissions":{"deny":["Read(a)"]}}',
    'CLAUDE.local.md': 'Be brief.',
  };
  for (const [path, text] of Object.entries(rules)) repository.write(path, text);
  const noteRules = 'note $SWARM_TURN $(cat .claude/settings.local.json CLAUDE.local.md)';
  project.configure({ agents: [asClaude(stage)], checks: ['test ! -e CLAUDE.local.md'] });
  stage.script('draft', `${noteRules}; exit 1`);
  await project.run({ id: 'job', does: `${noteRules}; echo more >> CLAUDE.local.md; echo > job.txt; git add -Af .` });
  await repository.swarm(['meet', 'Is it fast?']);

  expect([...new Set(stage.notes())]).toEqual(
    ['work', 'draft'].map((turn) => `${turn} ${Object.values(rules).join('')}`),
  );
  expect(await project.teamFiles()).toEqual(['README.md', 'job.txt']);
  expect(repository.read('CLAUDE.local.md')).toBe('Be brief.');
});

test('without a working sandbox, init says what to install, and a run that asks for one is refused', async ({
  project,
  stage,
  repository,
}) => {
  const fresh = await TestRepository.create();
  await fresh.swarm(['init']);
  expect(fresh.read('.doc/swarm.yaml')).toMatch(/^# sandbox: true$/m);
  expect((await fresh.swarm(['doctor'])).stdout).toMatch(
    /sandbox +Agents can do all that you can[^]*The sandbox needs/,
  );

  project.configure({ sandbox: true });
  const { exitCode, stderr } = await repository.swarm(['submit', '--yes', '--plan', project.plan('job')]);
  expect([exitCode, stage.turns()]).toEqual([2, []]);
  expect(stderr).toMatch(/asks for a sandbox, but none can be started here[^]*`sandbox: false`/);
});
