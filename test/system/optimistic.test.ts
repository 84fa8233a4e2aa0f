import { expect } from 'vitest';
import { agreeableTeam, draft, plannedTask, request } from '../support/meetings.js';
import { taskOf, test } from '../support/project.js';
import { MEMBER } from '../support/stage.js';

const configure = (project, settings = {}) => project.configure({ leases: 'optimistic', ...settings });
/** A task with no declared files. Its first turn ends only when all of `together` have started. */
const undeclared = (id, together, does, more = {}) => ({
  ...{ id, files: [], ...more },
  does: `open ${id}; ${together.map((other) => `wait_for ${other}`).join('; ')}; ${does}`,
});
const ids = ['one', 'two', 'three'];
const restore = (file) => `git show HEAD:${file} > ${file}`;

test('plain requests work at the same time, and their additions to the same lines land with no repair', async ({
  project,
  stage,
  repository,
}) => {
  await repository.commit({ 'names.js': 'export const names = [0];\n', 'CHANGELOG.md': '# Changes\n' });
  configure(project, { checks: ['node --input-type=module < names.js'] });
  stage.reply('roles', { meeting: false, assignments: [{ agent: 'a', role: 'developer' }] });
  stage.script(
    'main',
    `n=\${SWARM_RUN#add-}; n=\${n%-*}; open $n; wait_for 1; wait_for 2; wait_for 3; wait_for 4
    echo "export const names = [0, $n];" > names.js; echo "- Add $n" >> CHANGELOG.md`,
  );
  const started = [];
  for (const number of [1, 2, 3, 4]) {
    started.push(await project.client.submit({ request: `Add ${number}` }));
    await stage.waitFor(String(number));
  }
  const runs = await Promise.all(started.map((run) => project.client.wait(run)));

  expect(runs.map(({ tasks }) => tasks[0])).toMatchObject(Array(4).fill({ status: 'landed', collisions: 0 }));
  expect((await project.teamFile('names.js')).match(/\d/g).sort()).toEqual(['0', '1', '2', '3', '4']);
  expect((await project.teamFile('CHANGELOG.md')).split('\n')).toHaveLength(5);
  const merged = runs.filter(({ tasks }) => tasks[0].merged.length > 0);
  expect(merged).toHaveLength(3);
  expect(merged[0].tasks[0].merged).toContainEqual({ path: 'names.js', by: 'insertions' });
  const note = 'The task: Swarm merged CHANGELOG.md, names.js by keeping the insertions of both sides.';
  expect(merged[0].notes).toEqual([note]);
  expect(repository.read(merged[0].report)).toContain(note);
  expect(stage.turns('main')).toHaveLength(4);
  expect(stage.turns('main')[3].prompt).toMatch(/teammates are working on[^#]*- Add 1\n- Add 2\n- Add 3\n/);
  expect(stage.turns('roles')[0].prompt).toContain('split work by what is coupled, and not by file');

  const [, second] = (await project.teamFile('names.js')).match(/[1-4]/g);
  await project.client.wait(await project.client.revert(started[second - 1]));
  expect((await project.teamFile('names.js')).match(/[1-4]/g)).toHaveLength(3);
  for (const file of ['names.js', 'CHANGELOG.md']) expect(await project.teamFile(file)).not.toContain(second);
});

test("a meeting's files are a hint that teammates see, and the planners are told so", async ({ project, stage }) => {
  agreeableTeam(project, { leases: 'optimistic' });
  const tasks = ['one', 'two'].map((id) => plannedTask(id, { files: ['shared.txt'] }));
  stage.reply('chair', draft('Two tasks.', tasks));
  for (const { id } of tasks) stage.script(id, `open ${id}; wait_for one; wait_for two; echo > ${id}.txt`);

  expect((await request(project)).status).toBe('completed');
  expect(stage.turns('one')[0].prompt).toContain('- Do two\n  It is expected to change shared.txt.');
  expect(stage.turns('draft')[0].prompt).toContain('Tasks run at the same time even if they change the same files.');
});

test('declared files stay exclusive: other tasks may work in them, and land after their holder', async ({
  project,
  stage,
}) => {
  configure(project);
  const held = await project.start({ id: 'holder', does: 'open holder; wait_for go; echo > holder.txt' });
  await stage.waitFor('holder');
  const run = await project.start(
    { id: 'declared', files: ['holder.txt'] },
    { id: 'free', files: [], does: `${MEMBER}; wait_for claimed; echo > holder.txt; echo > free.txt` },
  );
  const tools = await stage.toolsOf('free');
  expect(JSON.stringify(await tools.call('claim_files', { paths: ['holder.txt'] }))).toContain('held by another run');
  stage.open('claimed');

  for (const id of ['declared', 'free']) {
    await project.until(run, id, { waiting_for: expect.stringContaining('held by holder') });
  }
  expect(stage.turns('declared')).toEqual([]);
  expect(stage.turns('free')[0].prompt).toContain('It holds holder.txt.');
  stage.open('go');
  await Promise.all([held, run].map((each) => project.client.wait(each)));
  expect(await project.landed()).toEqual(['holder', 'declared', 'free']);
});

test("a private run's task is not named to other runs", async ({ project, stage }) => {
  configure(project, { agents: [{ id: 'a', slots: 2, local: true }] });
  const plan = project.plan(undeclared('secret', ['public'], 'echo > a.txt', { prompt: 'The secret plan' }));
  const run = await project.client.submit({ plan, class: 'local_privacy' });
  await stage.waitFor('secret');
  await project.run(undeclared('public', ['secret'], 'echo > b.txt'));
  await project.client.wait(run);
  expect(stage.turns('public')[0].prompt).not.toContain('secret');
});

test('tasks that raise one counter each get their turn on the newest tip, and use no attempt', async ({
  project,
  stage,
  repository,
}) => {
  await repository.commit({ count: '0\n' });
  configure(project, { limits: { attempts: 1 } });
  const raise = `${restore('count')}; echo $(($(cat count) + 1)) > count`;
  const run = await project.run(...ids.map((id) => undeclared(id, ids, raise)));

  expect(await project.teamFile('count')).toBe('3');
  expect(run.tasks.map(({ attempts }) => attempts)).toEqual([1, 1, 1]);
  expect(run.tasks.map(({ collisions }) => collisions).sort()).toEqual([0, 1, 1]);
  const { prompt } = stage.turns()[3];
  expect(prompt).toContain('You and a teammate replaced the same text.');
  expect(prompt).toContain('These are yours to change:\n- `count`');
  expect(prompt).not.toMatch(new RegExp(`- Do ${(await project.landed())[0]}|It holds`));
});

test('after a collision, an agent may find that nothing is left to do', async ({ project, repository }) => {
  await repository.commit({ 'a.txt': 'teh\n' });
  configure(project, { limits: { attempts: 1 } });
  const run = await project.run(...['one', 'two'].map((id) => undeclared(id, ['one', 'two'], 'echo the > a.txt')));
  expect([run.status, (await project.landed()).length]).toEqual(['completed', 1]);
});

test('a merge of insertions that fails the checks sends the real conflict to the agent', async ({
  project,
  stage,
  repository,
}) => {
  await repository.commit({ 'a.js': '// Values\n' });
  configure(project, { checks: ['node a.js'], limits: { attempts: 1 } });
  const does = (id) =>
    `if grep -q '^<<<<<<<' a.js; then ${restore('a.js')}; echo 'const other = 1;'; else echo 'const x = "${id}";'; fi > add
    cat add >> a.js; rm add`;
  const run = await project.run(...['one', 'two'].map((id) => undeclared(id, ['one', 'two'], does(id))));

  expect(run.tasks).toMatchObject(Array(2).fill({ status: 'landed', attempts: 1, merged: [] }));
  expect(await project.teamFile('a.js')).toMatch(/^\/\/ Values\nconst x = "\w+";\nconst other = 1;$/);
  expect(stage.turns()[2].prompt).toMatch(/Swarm tried to merge that itself[^]*'x' has already been declared/);
});

test("a change's own fault uses an attempt, even if the branch has moved", async ({ project }) => {
  configure(project, { checks: ['test ! -e broken'], limits: { attempts: 1 } });
  const run = await project.start(
    undeclared('good', ['bad'], 'echo > good.txt'),
    undeclared('bad', ['go'], 'echo > broken'),
  );
  await project.until(run, 'good', { status: 'landed' });
  project.stage.open('go');
  expect(taskOf(await project.client.wait(run), 'bad')).toMatchObject({ status: 'failed', attempts: 1, collisions: 0 });
});

test('a change that conflicts only with a failing change of its batch needs no repair', async ({
  project,
  stage,
  repository,
}) => {
  await repository.commit({ 'a.txt': 'old\n' });
  const check = stage.command('check', 'open checking; wait_for go; ! grep -q bad a.txt');
  configure(project, { checks: [check], limits: { attempts: 1 } });
  const run = await project.start(
    undeclared('first', ['bad', 'good'], 'echo > first.txt'),
    undeclared('bad', ['checking'], 'echo bad > a.txt'),
    undeclared('good', ['queued'], 'echo good > a.txt'),
  );
  const isQueued = { waiting_for: 'its turn to land, after first' };
  await project.until(run, 'bad', isQueued);
  stage.open('queued');
  await project.until(run, 'good', isQueued);
  stage.open('go');

  expect(taskOf(await project.client.wait(run), 'good')).toMatchObject({ status: 'landed', collisions: 0 });
});

test('a generated file is made again by its command, and nothing else that the command writes lands', async ({
  project,
  stage,
  repository,
}) => {
  await repository.commit({ 'parts/a': '', 'parts.lock': '1 part\n' });
  const generate = 'echo $(ls parts) > parts.lock';
  configure(project, { merge: { regenerate: { 'parts.lock': `${generate}; echo > debug.log; echo > README.md` } } });
  const run = await project.run(...ids.map((id) => undeclared(id, ids, `echo > parts/${id}; ${generate}`)));

  expect(await project.teamFile('parts.lock')).toBe('a one three two');
  expect([await project.teamFile('README.md'), await project.teamFiles()]).toEqual([
    'A shop',
    expect.not.arrayContaining(['debug.log']),
  ]);
  expect(run.notes.filter((note) => note.endsWith('merged parts.lock with `merge.regenerate`.'))).toHaveLength(2);
  expect(stage.turns()).toHaveLength(3);
});

test('if the command for a generated file fails, the agent gets the conflict and the command', async ({
  project,
  stage,
  repository,
}) => {
  await repository.commit({ 'a.lock': 'none\n' });
  configure(project, { merge: { regenerate: { 'a.lock': 'exit 3' } } });
  const run = await project.run(
    ...['one', 'two'].map((id) => undeclared(id, ['one', 'two'], `echo ${id} > a.lock; echo > ${id}.txt`)),
  );
  expect(run.status).toBe('completed');
  expect(await project.steps(run.run)).toContainEqual(
    expect.stringContaining('regenerate `exit 3` exited with code 3'),
  );
  expect(stage.turns()[2].prompt).toMatch(/exited with code 3[^]*make them again with:\n- `exit 3`/);
  expect(run.notes).toEqual([expect.stringContaining('needed an agent to merge a.lock, because regenerate `exit 3`')]);
});

test('an urgent request interrupts no task that is not in its way', async ({ project, stage, repository }) => {
  configure(project);
  const run = await project.start(undeclared('plain', ['go'], 'echo > plain.txt'), {
    id: 'declared',
    does: 'open declared; wait_for go; echo > declared.txt',
  });
  await Promise.all(['plain', 'declared'].map((gate) => stage.waitFor(gate)));
  expect((await repository.swarm(['submit', 'Fix it', '--urgent'])).exitCode).toBe(0);
  stage.open('go');
  await project.client.wait(run);
  expect(stage.turns()).toHaveLength(3);
});
