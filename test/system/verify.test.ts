import { expect } from 'vitest';
import { newProject, taskOf, test } from '../support/project.js';
import { say } from '../support/stage.js';

const configure = (project, settings = {}) =>
  project.configure({
    verify: true,
    agents: ['a', 'b'],
    checks: ['test ! -e broken'],
    limits: { attempts: 1 },
    ...settings,
  });
const finding = (title, command = '') => ({ title, evidence: `I saw: ${title}`, command });
const FAULT = finding('It lacks the fix', 'cat job.txt; test -e fix');
/** The task writes its file, and later turns run `repair`. */
const job = (repair = 'echo > fix') => ({
  ...{ id: 'job', agent: 'a' },
  does: `if [ -e job.txt ]; then ${repair}; else echo first version > job.txt; echo 'I wrote it.'; fi`,
});
const names = (stage) => stage.turns().map(({ name, agent }) => `${name} ${agent}`);

test('each row of the findings table, in one repair that uses no attempt', async ({ project, stage, repository }) => {
  configure(project);
  const findings = [finding('A false alarm', 'true'), FAULT, finding('It is slow', 'exit 4'), finding('The docs lie')];
  stage.script('verify', `note $SWARM_ACCESS $(cat job.txt); echo > from-verifier; ${say({ findings })}`);
  const run = await project.run(job('echo > fix; echo "It is fast enough."'));

  expect(taskOf(run, 'job')).toMatchObject({
    ...{ status: 'landed', attempts: 1, verifier: 'b' },
    findings: ['unconfirmed', 'fixed', 'open', 'answered'].map((status) => ({ status })),
  });
  expect([names(stage), stage.notes()]).toEqual([['job a', 'verify b', 'job a'], ['shell first version']]);
  expect(await project.teamFiles()).toEqual(['README.md', 'fix', 'job.txt']);
  const [, verifier, repair] = stage.turns();
  expect(verifier.prompt).toMatch(/Do job[^]*I wrote it\.[^]*\+first version/);
  expect(repair.prompt).toMatch(
    /keep its case as a test[^]*test -e fix[^]*first version[^]*It is slow[^]*The docs lie/,
  );
  expect(repair.prompt).not.toContain('A false alarm');

  const screen = (await repository.swarm(['status', run.run])).stdout;
  expect(screen).toMatch(
    /^.*completed.*\n\n! Open finding in job: It is slow\n[^]*exit 4[^]*fixed +job +It lacks the fix/,
  );
  expect(repository.read(run.report)).toMatch(
    /## Open findings\n\n### It is slow[^]*### It lacks the fix[^]*test -e fix/,
  );
  const why = (await repository.swarm(['why', 'fix'])).stdout;
  expect(why).toMatch(/I wrote it\.\s+It is fast enough\.[^]*fixed: It lacks the fix\s+\$ cat job.txt/);
});

test('a change with no confirmed finding troubles nobody, and its checks run once, beside the verifier', async ({
  project,
  stage,
}) => {
  configure(project, { checks: [stage.command('check', 'note checked; open checking; wait_for verifying')] });
  stage.script('verify', `open verifying; wait_for checking; ${say({ findings: [finding('No', 'true')] })}`);
  const run = await project.run(job());
  expect([run.status, run.notes, names(stage), stage.notes()]).toEqual([
    'completed',
    [],
    ['job a', 'verify b'],
    ['checked'],
  ]);
});

test.for([
  ['fails', 'echo crashed; exit 1', 'exited with code 1: crashed'],
  ['writes nonsense', 'echo All good!', 'gave an invalid reply twice'],
])('if the verifier %s, the change lands, and the result says so', async ([, script, reason], { project, stage }) => {
  configure(project);
  stage.script('verify', script);
  const run = await project.run(job());
  expect(taskOf(run, 'job')).toMatchObject({ status: 'landed', verifier: null, findings: [] });
  expect(run.notes).toEqual([expect.stringContaining(`Task job was not verified: b ${reason}`)]);
});

test.for([
  ['breaks the checks', 'echo > fix; echo > broken', 'check `test ! -e broken` exited with code 1'],
  ['crashes', 'echo > fix; exit 1', 'a exited with code 1'],
  ['removes the work', 'rm job.txt', 'a changed nothing'],
])(
  'if the repair %s, the first change lands with its findings open',
  async ([, repair, reason], { project, stage }) => {
    configure(project);
    stage.reply('verify', { findings: [FAULT, finding('The docs lie')] });
    const run = await project.run(job(repair));

    expect(taskOf(run, 'job')).toMatchObject({
      status: 'landed',
      attempts: 1,
      findings: Array(2).fill({ status: 'open' }),
    });
    expect(await project.teamFiles()).toEqual(['README.md', 'job.txt']);
    expect(run.notes).toEqual([
      expect.stringContaining(`landed without the repair of its findings, because ${reason}.`),
    ]);
    const [kept = null] = /refs\/\S+repair/.exec(run.notes[0]) ?? [];
    expect(kept && (await project.repository.filesAt(kept)).includes('fix')).toBe(repair.includes('fix') || null);
  },
);

test('a change that fails the checks gets one repair for them and for its findings', async ({ project, stage }) => {
  configure(project, { limits: { attempts: 2 } });
  stage.reply('verify', { findings: [FAULT] });
  const does = 'if [ -e broken ]; then rm broken; echo > fix; else echo > job.txt; echo > broken; fi';
  const run = await project.run({ id: 'job', agent: 'a', does });

  expect(taskOf(run, 'job')).toMatchObject({ status: 'landed', attempts: 2, findings: [{ status: 'fixed' }] });
  expect(names(stage)).toEqual(['job a', 'verify b', 'job a']);
  expect(stage.turns()[2].prompt).toMatch(/test ! -e broken` exited[^]*It lacks the fix/);
});

test('the repair does not meet newer work that Swarm can merge itself', async ({ project, stage, repository }) => {
  await repository.commit({ 'CHANGELOG.md': '# Changes\n' });
  configure(project, { leases: 'optimistic', agents: [{ id: 'a', slots: 2 }] });
  stage.script(
    'verify',
    `[ $SWARM_TASK = job ] || { ${say({ findings: [] })}; exit; }; open verifying; wait_for go; ${say({ findings: [FAULT] })}`,
  );
  const does = 'if [ -e job.txt ]; then echo > fix; else echo > job.txt; echo - Job >> CHANGELOG.md; fi';
  const run = await project.start({ id: 'job', files: [], does });
  await stage.waitFor('verifying');
  await project.run({ id: 'other', files: ['CHANGELOG.md'], does: 'echo - Other >> CHANGELOG.md' });
  stage.open('go');

  expect(taskOf(await project.client.wait(run), 'job').findings).toMatchObject([{ status: 'fixed' }]);
  expect(await project.teamFile('CHANGELOG.md')).toBe('# Changes\n- Other\n- Job');
});

test('the verifier is of another vendor, or the next agent if that one is out of quota', async ({ project, stage }) => {
  const agent = (id, model) => ({ id, model });
  configure(project, { agents: [agent('a', 'one/big'), agent('same', 'one/small'), agent('other', 'two/big')] });
  stage.script('verify.other', 'exit 75');
  stage.reply('verify', { findings: [] });
  const run = await project.run(job());
  expect([names(stage), run.notes]).toEqual([['job a', 'verify other', 'verify same'], []]);
});

test('verifying takes a slot, and counts against the budget', async ({ project, stage }) => {
  configure(project, { agents: ['a'], budget: { usd: 1 } });
  stage.script('verify', `open verifying; wait_for go; spend 10 2; ${say({ findings: [FAULT] })}`);
  const run = await project.start(job());
  await stage.waitFor('verifying');
  await project.until(run, 'job', { status: 'running', waiting_for: 'a to verify it' });
  await project.until(await project.start('next'), 'next', { waiting_for: 'an agent: a is busy with job' });
  stage.open('go');
  expect(await project.client.wait(run)).toMatchObject({ needs: { kind: 'budget' }, usage: { usd: 2 } });
});

test("a verifier's commands are limited as checks are, and each gets a clean checkout", async ({ project, stage }) => {
  configure(project, { checks: [], limits: { check: '1s' } });
  const findings = [finding('One', 'echo > left; rm job.txt'), finding('Two', 'test ! -e left -a -e job.txt')];
  stage.reply('verify', { findings: [...findings, finding('It hangs', 'test -e fix || sleep 600')] });
  const run = await project.run(job());
  expect(taskOf(run, 'job').findings.map(({ status }) => status)).toEqual(['unconfirmed', 'unconfirmed', 'fixed']);
});

test('Swarm runs no command for a verifier that has no shell', async ({ project, stage }) => {
  configure(project, { agents: ['a', { id: 'b', permissions: 'edits' }] });
  stage.reply('verify', { findings: [finding('Look', stage.command('ran', 'note ran'))] });
  const run = await project.run(job());
  expect([taskOf(run, 'job').findings, stage.notes()]).toMatchObject([[{ status: 'answered', command: null }], []]);
});

test('--verify and --no-verify override the settings', async ({ project, stage, repository }) => {
  stage.reply('verify', { findings: [] });
  const verifierWith = async (verify, ...flags) => {
    configure(project, { verify });
    const plan = project.plan(`task${stage.turns().length}`);
    const { stdout } = await repository.swarm(['submit', '--plan', plan, '--yes', '--json', ...flags]);
    return JSON.parse(stdout).tasks[0].verifier;
  };
  expect(await verifierWith(undefined)).toBeNull();
  expect(await verifierWith(true, '--no-verify')).toBeNull();
  expect(await verifierWith(false, '--verify')).toBe('b');
});

test('a verifier whose turn a crash interrupts starts again, and the work is not repeated', async () => {
  const project = await newProject();
  const { stage, client } = project;
  configure(project);
  stage.script('verify', `is_open verifying || { open verifying; wait_for never; }; ${say({ findings: [FAULT] })}`);
  const run = await project.start(job());
  await stage.waitFor('verifying');
  process.kill((await client.up()).pids.service, 'SIGKILL');

  expect(taskOf(await client.wait(run), 'job')).toMatchObject({ status: 'landed', findings: [{ status: 'fixed' }] });
  expect(names(stage)).toEqual(['job a', 'verify b', 'verify b', 'job a']);
});
