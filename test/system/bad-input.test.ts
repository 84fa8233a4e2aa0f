import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { StateFolder } from '../../src/state/state-folder.js';
import { test } from '../support/project.js';
import { scratchFolder, swarm, TestRepository } from '../support/repository.js';

/** Expects exit code 2 with only this message, no stack trace, and no service (so no agent can have started). */
function expectRefusal({ exitCode, stderr, cwd }, message) {
  expect(stderr.replace(/^Wrote .*\n/, '')).toEqual(typeof message === 'string' ? `error: ${message}` : message);
  expect(exitCode).toBe(2);
  expect(existsSync(new StateFolder(cwd).file('service.log'))).toBe(false);
}

test('an invalid plan is refused with the file, position and cause', async ({ project: { repository } }) => {
  repository.write('plan.yaml', 'tasks:\n  - { id: a, prompt: A, after: [b] }\n  - { id: b, prompt: B, after: [a] }\n');

  expectRefusal(
    await repository.swarm(['submit', '--plan', 'plan.yaml', '--yes']),
    'plan.yaml:2:25: tasks[0].after: dependency cycle: a → b → a',
  );
});

test('an invalid setting is refused, and with --json stdout is a single JSON document', async ({
  project: { repository },
}) => {
  repository.write('.doc/swarm.yaml', 'version: 1\ncheks: [npm test]\n');
  const result = await repository.swarm(['submit', 'anything', '--json']);

  const message = '.doc/swarm.yaml:2:1: cheks: unknown key "cheks"; did you mean "checks"?';
  expectRefusal(result, message);
  expect(JSON.parse(result.stdout)).toEqual({ error: message });
});

test.for([
  [['submit'], 'The request is empty. Say what you want, in quotes.'],
  [['submit', '--plan', 'none.yaml'], 'none.yaml: no such file'],
  [['submit', 'x', '--agent', 'z'], '--agent: unknown agent "z"; expected one of a'],
  [['submit', 'x', '--files', '../x'], 'files[0]: "../x" is outside the repository; give paths relative to its root'],
  [['submit', 'x', '--priority', 'soon'], '--priority: expected urgent, high, medium, low, normal; got "soon"'],
  [['submit', 'x', '--branch', 'a..b'], '"a..b" is not a valid branch name.'],
  [['submit', 'x', '--branch', 'main/x'], expect.stringContaining('cannot have a branch main/x beside your branch')],
  [['wait', 'nothing'], 'There is no run "nothing" in this repository. `swarm status` lists the runs.'],
  [['apply'], expect.stringContaining('There is no team branch')],
  [['sumbit'], expect.stringContaining('Did you mean submit?')],
])('swarm %j is refused', async ([args, message], { project: { repository } }) => {
  expectRefusal(await repository.swarm([...args, '--yes']), message);
});

test('a --branch that is checked out, here or in another worktree, is refused', async ({ project, repository }) => {
  const elsewhere = scratchFolder();
  await repository.git('worktree', 'add', '--quiet', '-b', 'other', elsewhere);

  for (const [branch, place] of [
    [project.branch, repository.root],
    ['other', elsewhere],
  ]) {
    expectRefusal(
      await repository.swarm(['submit', 'x', '--branch', branch, '--yes']),
      expect.stringContaining(`The branch ${branch} is checked out in ${place}`),
    );
  }
});

test('a request over 256 KB is refused', async ({ project: { repository } }) => {
  expectRefusal(
    await repository.swarm(['submit', '-', '--yes'], { input: 'x'.repeat(256 * 1024 + 1) }),
    expect.stringContaining('longer than the limit of 256 KB'),
  );
});

test('commands in settings that nobody has confirmed do not run', async ({ project, repository }) => {
  project.configure({ checks: ['echo check'] });

  expectRefusal(
    await repository.swarm(['submit', 'x']),
    expect.stringMatching(/has not been confirmed[^]*- a check runs "echo check"\nIf you trust that, add --yes.$/),
  );
});

test('a folder that is not a git repository is refused', async () => {
  expectRefusal(
    await swarm(['submit', 'x'], { cwd: scratchFolder() }),
    expect.stringMatching(/^error: \S+ is not a git repository\. .*$/),
  );
});

test('a repository with no commit is refused', async () => {
  const repository = new TestRepository();
  await repository.git('init', '--quiet');

  expectRefusal(await repository.swarm(['submit', 'x']), expect.stringMatching(/^error: \S+ has no commit yet.*$/));
});

test('if no agent is found, the error says how to install one', async () => {
  const repository = await TestRepository.create();
  expectRefusal(
    await repository.swarm(['submit', 'x']),
    expect.stringContaining('error: No agent found. Install Claude Code'),
  );

  repository.write('.doc/swarm.yaml', 'agents: [{ id: mine, adapter: command, command: [no-such-agent] }]');
  expectRefusal(
    await repository.swarm(['submit', 'x', '--yes']),
    'No agent found. In .doc/swarm.yaml:\n- agent mine runs `no-such-agent`, which was not found',
  );
});
