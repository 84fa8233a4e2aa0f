// Tests `swarm apply --only`, `swarm discard`, and the views that a person needs to choose between them.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { StateFolder } from '../../src/state/state-folder.js';
import { apiOf } from '../support/api.js';
import { test } from '../support/project.js';

const BRANCHES = [
  ['the default branch', () => undefined],
  ['a named branch', (project) => `${project.branch}-named`],
];
const edit = (id, does, files = ['f']) => ({ id, files, does });
const startOn = (project, branch, ...tasks) => project.client.submit({ plan: project.plan(...tasks), branch });
const runOn = async (project, branch, ...tasks) =>
  (await project.client.wait(await startOn(project, branch, ...tasks))).run;
const run = (project, ...tasks) => runOn(project, undefined, ...tasks);
const deliveries = async ({ client }, ...runs) => {
  const all = await client.runs();
  return runs.map((id) => all.find((each) => each.run === id).delivery);
};
const subjects = async (repository) =>
  (await repository.git('log', '--no-merges', '--format=%s', 'main..HEAD')).split('\n');
const allRefs = (repository) => repository.git('for-each-ref');

test('the commands take one run, drop another, and name those that come along', async ({ project, repository }) => {
  const one = await run(project, 'one');
  const two = await run(project, 'two', { id: 'more', after: ['two'] });
  const three = await run(project, 'three');
  const four = await run(project, 'four');
  await repository.commit({ 'mine.txt': 'mine\n' });
  repository.write('README.md', 'Not committed\n');

  expect((await repository.swarm(['apply', three, '--only'])).stdout).toBe(
    `Applied 1 commit of run ${three} to ${project.branch}.`,
  );
  expect(await project.client.apply({ run: three, only: true })).toMatchObject({ commits: 0, runs: [] });
  const { stdout } = await repository.swarm(['discard', two]);
  expect(await project.client.discard(two)).toMatchObject({ commits: 0, ref: `refs/swarm/${two}/+discarded` });
  expect(await deliveries(project, one, two, three, four)).toEqual(['pending', 'discarded', 'applied', 'pending']);
  expect((await project.client.diff({ run: two, combined: true })).files).toEqual(['more.txt', 'two.txt']);
  await expect(project.client.discard(three)).rejects.toThrow(`swarm revert ${three}`);
  await expect(project.client.apply({ only: true })).rejects.toThrow('--only: name the run');

  expect((await repository.swarm(['apply', four])).stdout).toContain(`1 other run came along: ${one}.`);
  expect((await subjects(repository)).sort()).toEqual(['Change mine.txt', 'Do four', 'Do one', 'Do three']);
  expect(repository.read('README.md')).toBe('Not committed\n');
  expect((await project.client.why('three.txt')).reasons).toMatchObject([{ run: three, only_on: null }]);

  await repository.git(.../`git (cherry-pick .*)`/.exec(stdout)[1].split(' '));
  expect([repository.has('two.txt'), repository.has('more.txt')]).toEqual([true, true]);
  expect(await deliveries(project, two)).toEqual(['applied']);
});

test('a run that builds on another changes nothing, and says what would help', async ({ project, repository }) => {
  await repository.commit({ f: '1\n\n\n\nx\n' });
  const first = await run(project, edit('first', 'sed -i s/1/2/ f; echo > old', ['f', 'old']));
  const bystander = await run(project, edit('bystander', 'sed -i s/x/y/ f'));
  const second = await run(project, edit('second', 'sed -i s/2/3/ f'));
  const deleter = await run(project, edit('deleter', 'rm old; echo new > new', ['old', 'new']));
  const renamer = await run(project, edit('renamer', 'mv new newer', ['new', 'newer']));
  const before = await allRefs(repository);

  const { blocked } = await project.client.previewApply({ run: second, only: true });
  expect(blocked).toBe(
    `Nothing was changed: run ${second} builds on run ${first} in f. Run \`swarm apply ${first} --only\` first, or take all the waiting work with \`swarm apply ${second}\`.`,
  );
  await expect(project.client.apply({ run: second, only: true })).rejects.toThrow(blocked);
  await expect(project.client.apply({ run: deleter, only: true })).rejects.toThrow(`builds on run ${first} in old`);
  await expect(project.client.apply({ run: renamer, only: true })).rejects.toThrow(`builds on run ${deleter} in`);
  await expect(project.client.discard(first)).rejects.toThrow(`Run \`swarm discard ${second}\` first.`);
  expect(await allRefs(repository)).toBe(before);

  for (const each of [first, second]) await project.client.apply({ run: each, only: true });
  expect(repository.read('f')).toBe('3\n\n\n\nx\n');
  expect(await deliveries(project, bystander)).toEqual(['pending']);
});

test('a revision and a revert build on their run', async ({ project, repository }) => {
  const first = await run(project, 'first');
  const revision = await run(project, 'revision');
  const path = new StateFolder(repository.root).file('runs', revision, 'run.json');
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), follows: first }));
  await expect(project.client.apply({ run: revision, only: true })).rejects.toThrow(`builds on run ${first}.`);
  await expect(project.client.discard(first)).rejects.toThrow(`swarm discard ${revision}`);
  await project.client.discard(revision);

  const revert = (await project.client.wait(await project.client.revert(first))).run;
  await expect(project.client.apply({ run: revert, only: true })).rejects.toThrow(`builds on run ${first}.`);
  await expect(project.client.discard(first)).rejects.toThrow(`swarm discard ${revert}`);
  await project.client.discard(revert);
  expect(await deliveries(project, first, revert)).toEqual(['pending', 'discarded']);
});

test("the preview foresees a clash with the user's edits and commits, over HTTP too", async ({
  project,
  repository,
}) => {
  const { api } = await apiOf(project);
  const one = await run(project, 'one');
  const two = await run(project, 'two');
  expect(await api.previewApply({ run: two })).toMatchObject({
    runs: [
      { run: one, commits: 1 },
      { run: two, commits: 1 },
    ],
    other_commits: 0,
    files: ['one.txt', 'two.txt'],
    blocked: null,
  });

  repository.write('two.txt', 'mine\n');
  const { blocked } = await api.previewApply({ run: two, only: true });
  expect(blocked).toContain('your uncommitted two.txt');
  await expect(api.apply({ run: two, only: true })).rejects.toThrow(blocked);
  await repository.commit({ 'two.txt': 'mine\n' });
  await expect(api.apply({ run: two, only: true })).rejects.toThrow(`conflicts with ${project.branch} in two.txt`);
  expect(await api.discard({ run: two })).toMatchObject({ commits: 1 });
  expect(await api.apply({ run: one, only: true })).toMatchObject({ runs: [one] });
});

test('a live run is refused, and lands on a branch from which another run was discarded', async ({
  project,
  repository,
  stage,
}) => {
  const failed = await run(project, 'one', { id: 'bad', does: 'exit 1' });
  project.configure({ checks: [stage.command('check', 'open checking; wait_for go')] });
  const live = await project.start('slow');
  await stage.waitFor('checking');
  await expect(project.client.discard(live)).rejects.toThrow('is still running');
  await expect(project.client.apply({ run: live, only: true })).rejects.toThrow('is still running');
  await repository.git('switch', '--quiet', project.team);
  await expect(project.client.discard(failed)).rejects.toThrow('is checked out');
  await repository.git('switch', '--quiet', project.branch);

  await project.client.discard(failed);
  stage.open('go');
  expect((await project.client.wait(live)).status).toBe('completed');
  expect(await project.teamFiles()).toEqual(['README.md', 'slow.txt']);
  await expect(project.client.retry(failed)).rejects.toThrow('was discarded');
});

test('a partly applied run gives up only the rest', async ({ project, repository }) => {
  const both = await run(project, 'one', { id: 'two', after: ['one'] });
  await repository.commit({ 'mine.txt': 'mine\n' });
  await repository.git('cherry-pick', `${project.team}~1`);
  expect(await project.client.discard(both)).toMatchObject({ commits: 1 });
  expect(await project.teamFiles()).toEqual(['README.md', 'mine.txt', 'one.txt']);
  expect(await deliveries(project, both)).toEqual(['applied']);
});

const START = {
  'CHANGELOG.md': '# Changes\n\n## 1.0\n\n- Old\n',
  'names.js': "import { zero } from './lib.js';\n\n\nexport const all = [zero];\n",
  'tests.txt': 'test zero\n',
};
/** Each run adds its name in the same places, and all of them add the same heading and the same line. */
const insertion = (name, gates = '') => ({
  id: name,
  files: [],
  does: `${gates}
    grep -q Unreleased CHANGELOG.md || sed -i '2a ## Unreleased\\n\\n' CHANGELOG.md
    sed -i '4a - Add ${name}' CHANGELOG.md; sed -i '1s/ }/, ${name} }/' names.js; echo 'test ${name}' >> tests.txt
    grep -q shared names.js || echo 'export const shared = 1;' >> names.js`,
});

/** The runs start together or one after the other, and are returned by name. */
async function insertingRuns(project, names, { branch = undefined, together = true } = {}) {
  project.configure({ leases: 'optimistic', checks: ['true'] });
  const runs = {};
  for (const name of names) {
    runs[name] = await startOn(project, branch, insertion(name, together ? `open ${name}; wait_for go` : ''));
    await (together ? project.stage.waitFor(name) : project.client.wait(runs[name]));
  }
  project.stage.open('go');
  for (const name of names) {
    expect((await project.client.wait(runs[name])).tasks).toMatchObject([{ status: 'landed', collisions: 0 }]);
  }
  return runs;
}

function expectInsertions(repository, names) {
  const sorted = names.toSorted();
  const [, entries = ''] =
    /^# Changes\n\n## Unreleased\n\n((?:- Add \w+\n)+)\n## 1.0\n\n- Old\n$/.exec(repository.read('CHANGELOG.md')) ?? [];
  expect(entries.match(/\w+$/gm)?.sort(), repository.read('CHANGELOG.md')).toEqual(sorted);
  expect(/\{ zero, (.*) \}/.exec(repository.read('names.js'))[1].split(', ').sort()).toEqual(sorted);
  expect(repository.read('tests.txt').match(/\w+$/gm).slice(1).sort()).toEqual(sorted);
}

let seed = Number(process.env.SEED ?? 1);
const random = (below) => (seed = (seed * 48271 + 11) % 2147483647) % below;

test.for(BRANCHES.map(([label, nameOf], index) => [label, (seed + index) % 2 === 1, nameOf]))(
  'runs that insert in the same places are taken and dropped in any order, on %s (at the same time: %s)',
  async ([, together, nameOf], { project, repository }) => {
    await repository.commit(START);
    const branch = nameOf(project);
    const open = ['ant', 'bee', 'cat', 'dog'];
    const runs = await insertingRuns(project, open, { branch, together });
    const [taken, expected] = [[], Object.fromEntries(open.map((name) => [name, 'pending']))];
    const actions = ['applied', 'discarded'];
    actions.splice(random(3), 0, actions[random(2)]);

    for (const action of random(2) ? actions : actions.toReversed()) {
      const [name] = open.splice(random(open.length), 1);
      expected[name] = action;
      const oldTip = branch && (await repository.git('rev-parse', branch));
      if (action === 'discarded') await project.client.discard(runs[name]);
      else {
        expect((await project.client.apply({ run: runs[name], only: true })).runs).toEqual([runs[name]]);
        expectInsertions(repository, (taken.push(name), taken));
        if (together) expect(repository.read('names.js').match(/shared/g)).toHaveLength(1);
      }
      if (branch) expect(await repository.git('rev-list', oldTip, `^${branch}`)).toBe('');
      else await repository.commit({ [`${name}.mine`]: 'mine\n' });
      expect(await deliveries(project, ...Object.values(runs))).toEqual(Object.values(expected));
    }

    const later = await runOn(project, branch, 'later');
    expect((await project.client.apply({ run: later })).runs).toEqual([runs[open[0]], later]);
    expectInsertions(repository, [...taken, ...open]);
    const landed = (await subjects(repository)).filter((subject) => subject.startsWith('Do '));
    expect(landed.sort()).toEqual([...taken, ...open, 'later'].map((name) => `Do ${name}`).sort());
  },
);

test('with a detached HEAD, runs are taken one by one, last first', async ({ project, repository }) => {
  await repository.commit(START);
  await repository.git('switch', '--quiet', '--detach');
  const { ant, bee, cat, dog } = await insertingRuns(project, ['ant', 'bee', 'cat', 'dog'], { together: false });
  for (const each of [dog, cat]) await project.client.apply({ run: each, only: true });
  expectInsertions(repository, ['cat', 'dog']);
  await project.client.discard(bee);
  expect(await deliveries(project, ant, bee, cat, dog)).toEqual(['pending', 'discarded', 'applied', 'applied']);
  expect((await project.client.apply({ run: ant })).runs).toEqual([ant]);
  expectInsertions(repository, ['ant', 'cat', 'dog']);
});

test("the combined diff has each file once, with no other run's lines, at the branch's line numbers", async ({
  project,
  repository,
  stage,
}) => {
  await repository.commit({ f: 'a\nb\nc\nd\ne\nf\ng\n' });
  const many = (text) => `mkdir -p many; for n in $(seq 300); do echo ${text} >> many/$n; done`;
  const mine = await project.start(
    edit('early', `sed -i s/d/D1/ f; ${many('early')}`, ['f', 'many/']),
    { id: 'gate', after: ['early'], does: 'open waiting; wait_for go; echo > gate.txt' },
    { ...edit('late', `sed -i s/D1/D2/ f; ${many('late')}`, ['f', 'many/']), after: ['gate'] },
  );
  await stage.waitFor('waiting');
  await run(project, edit('between', "sed -i '1i between' f"));
  stage.open('go');
  await project.client.wait(mine);
  await run(project, edit('after', "sed -i '1i after' f"));

  const expectCombined = async () => {
    const { patch, files } = await project.client.diff({ run: mine, combined: true, context: 0 });
    expect([files.length, patch.match(/^diff /gm).length]).toEqual([302, 302]);
    expect(patch).toMatch(/\+\+\+ b\/f\n@@ -6 \+6 @@.*\n-d\n\+D2\ndiff /);
  };
  await expectCombined();
  await project.client.apply({ run: mine, only: true });
  await expectCombined();
  await expect(project.client.diff({ run: mine, context: -1 })).rejects.toThrow('context: expected');
});

test('discarded work stays away from a named branch after `clean --all`', async ({ project, repository }) => {
  await repository.commit(START);
  const branch = `${project.branch}-named`;
  const { ant } = await insertingRuns(project, ['ant', 'bee'], { branch, together: false });
  const { ref } = await project.client.discard(ant);
  expect((await project.client.clean({ all: true })).deleted_refs).toContain(ref);
  expect(await repository.git('for-each-ref', 'refs/swarm-as-written')).toBe('');

  await project.client.apply({ branch });
  expectInsertions(repository, ['bee']);
  expect(await repository.git('log', '--format=%B', 'HEAD')).not.toContain(ant);
});
