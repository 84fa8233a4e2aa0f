import { expect } from 'vitest';
import { test } from '../support/project.js';
import { say } from '../support/stage.js';

const finding = (title, command) => ({ title, evidence: '', command });

/** Each agent runs its script in `work`. `findings` maps a word in a candidate's file to what its verifier reports. */
function team(project, work, findings = {}, settings = {}) {
  project.configure({ agents: Object.keys(work), checks: ['test ! -e broken'], ...settings });
  for (const [agent, script] of Object.entries(work)) project.stage.script(`main.${agent}`, script);
  const cases = Object.entries(findings).map(([word, found]) => `*${word}*) ${say({ findings: found })};;`);
  project.stage.script('verify', `case "$(cat out)" in ${cases.join(' ')} *) ${say({ findings: [] })};; esac`);
}

const bestOf = async ({ client }, amount) => client.wait(await client.submit({ request: 'Do it', bestOf: amount }));

test("every verifier's commands run on every candidate, and the one that fails the fewest lands", async ({
  project,
  stage,
  repository,
}) => {
  team(
    project,
    { a: 'echo short > out', b: 'echo zero > out', c: 'printf "zero\\nnegative\\n" > out', d: 'echo > broken' },
    { short: [finding('No zero', 'grep zero out'), finding('No negative', 'grep negative out')] },
  );
  const { stdout, stderr } = await repository.swarm(['submit', 'Do it', '--best-of', '4', '--yes']);
  const run = await project.client.status('last');

  expect(stderr).toMatch(/Best of 4: .* It takes 8 turns[^]*Run do-it/);
  expect(await project.teamFile('out')).toBe('zero\nnegative');
  expect(run.tasks[0]).toMatchObject({ status: 'landed', agent: 'c', attempts: 1, findings: [] });
  expect(run.tasks[0].candidates).toMatchObject([
    { agent: 'a', status: 'passed', failed_commands: 2, changed_lines: 1 },
    { agent: 'b', status: 'passed', failed_commands: 1 },
    { agent: 'c', status: 'chosen', failed_commands: 0, ref: null },
    { agent: 'd', status: 'failed', error: expect.stringContaining('test ! -e broken') },
  ]);
  expect(await repository.show(run.tasks[0].candidates[1].ref, 'out')).toBe('zero');
  expect([stage.turns('main').length, stage.turns('verify').length, stage.turns().length]).toEqual([4, 3, 7]);
  expect(stdout).toMatch(/Candidate +Agent +Result.*\n +1 +a +passed the checks +2 +1 +refs\/swarm/);
  expect(repository.read(run.report)).toMatch(/\| 3 +\| c +\| chosen +\| 0 +\| 2 /);
});

test("of equals, the smaller diff lands, after a repair of what another's verifier found", async ({ project }) => {
  team(
    project,
    { a: 'spend 1 1; seq 5 > out; echo long >> out', b: 'spend 1 1; [ ! -e out ] || echo > fix; echo small > out' },
    { long: [finding('No fix', 'test -e fix')] },
  );
  const run = await bestOf(project, 2);
  expect(run.tasks[0]).toMatchObject({ agent: 'b', attempts: 1, findings: [{ title: 'No fix', status: 'fixed' }] });
  expect([await project.teamFiles(), run.usage.usd]).toEqual([['README.md', 'fix', 'out'], 3]);
});

test('if no candidate passes the checks, the first one is repaired and verified', async ({ project }) => {
  team(project, { a: 'if [ -e broken ]; then rm broken; else echo > broken; fi; echo a > out', b: 'echo > broken' });
  const [task] = (await bestOf(project, 2)).tasks;
  expect(task).toMatchObject({ status: 'landed', agent: 'a', attempts: 2, verifier: 'b' });
});

test('a lone agent makes each candidate in a checkout of its own', async ({ project, stage }) => {
  team(project, { a: 'note $(ls); echo $$ > out' });
  expect((await bestOf(project, 2)).status).toBe('completed');
  expect(stage.notes()).toEqual(['README.md', 'README.md']);
});

test('cancelling stops every candidate, and keeps their work', async ({ project, stage, repository }) => {
  const does = 'echo $SWARM_AGENT > out; open $SWARM_AGENT; wait_for never';
  team(project, { a: does, b: does });
  const id = await project.client.submit({ request: 'Do it', bestOf: 2 });
  await Promise.all(['a', 'b'].map((gate) => stage.waitFor(gate)));
  await project.client.cancel(id);

  const { status, tasks } = await project.client.status(id);
  expect([status, stage.processes()]).toEqual(['cancelled', []]);
  expect(await Promise.all(tasks[0].candidates.map(({ ref }) => repository.show(ref, 'out')))).toEqual(['a', 'b']);
});

test.for([
  [['--best-of', 'many'], 'Expected a whole number from 1 to 8.'],
  [['--best-of', '2', '--no-verify'], 'cannot go with --no-verify'],
])('%s is refused', async ([flags, message], { project }) => {
  const { exitCode, stderr } = await project.repository.swarm(['submit', 'Do it', '--yes', ...flags]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});
