// Tests that a run uses the environment and the shell of the command that submitted it.
import { chmodSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import which from 'which';
import { StateFolder } from '../../src/state/state-folder.js';
import { hostProgram } from '../support/host-programs.js';
import { statuses, test } from '../support/project.js';
import { scratchFolder, TestRepository } from '../support/repository.js';

async function submitWith(project, env, ...tasks) {
  const { stdout } = await project.repository.swarm(['submit', '--plan', project.plan(...tasks), '--yes', '--json'], {
    env,
  });
  return JSON.parse(stdout);
}

function program(folder: string, name: string, text: string) {
  new TestRepository(folder).write(name, text);
  chmodSync(join(folder, name), 0o755);
  return folder;
}

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());

test("checks run in the user's shell, without its start-up files", async ({ project, repository }) => {
  await repository.commit({ 'env.sh': 'ANSWER=42\n' });
  const home = new TestRepository(scratchFolder());
  home.write('.bashrc', 'exit 1\n');
  project.configure({
    checks: [`HOME='${home.root}'; source ./env.sh && [[ $ANSWER == 42 ]]`],
    limits: { attempts: 1 },
  });

  expect(statuses(await submitWith(project, { SHELL: which.sync('bash') }, 'one'))).toEqual({ one: 'landed' });
  project.configure({ checks: ['. ./env.sh'] });
  expect(statuses(await submitWith(project, { SHELL: '/usr/bin/fish' }, 'two'))).toEqual({ two: 'landed' });
});

test('after the user switches a tool, setup, agents, checks and hooks use the new one', async ({ project, stage }) => {
  const uses = (who) => `${stage.command(who, `note ${who} $1`)} $(tool)`;
  const settings = { checks: [uses('check')], hooks: { run_ended: `${uses('hook')}` }, failing_checks: 'warn' };
  project.configure({ ...settings, setup: `tool >/dev/null; ${uses('setup')}` });
  for (const version of ['old', 'new']) {
    const PATH = `${program(scratchFolder(), 'tool', `#!/bin/sh\necho ${version}`)}:${process.env.PATH}`;
    await submitWith(project, { PATH }, { id: version, does: `note agent $(tool); echo > ${version}.txt` });
    await expect.poll(() => stage.notes()).toContain(`hook ${version}`);
  }

  const steps = ['setup', 'check', 'setup', 'agent', 'check', 'hook'];
  expect(stage.notes()).toEqual(['old', 'new'].flatMap((version) => steps.map((who) => `${who} ${version}`)));
});

test('two live runs keep their own environments, and a secret in them is stored nowhere in the clear', async ({
  project,
  repository,
  stage,
}) => {
  const check = stage.command('check', 'note $COLOR');
  project.configure({ checks: [check], secrets: ['DEPLOY_TOKEN'] });
  const start = async (COLOR) => {
    const does = `open ${COLOR}; wait_for go; echo $DEPLOY_TOKEN; echo $COLOR > ${COLOR}.txt`;
    const args = ['submit', '--plan', project.plan({ id: COLOR, does }), '--yes', '--detach', '--json'];
    const { stdout } = await repository.swarm(args, { env: { COLOR, DEPLOY_TOKEN: 'dummy-deploy-token' } });
    await stage.waitFor(COLOR);
    return JSON.parse(stdout).run;
  };
  const runs = [await start('red'), await start('blue')];
  const state = new StateFolder(repository.root);
  const inTheClear = () =>
    filesIn(state.path).filter((path) => existsSync(path) && readFileSync(path).includes('dummy-deploy-token'));
  expect(inTheClear()).toEqual([]);
  // The environment outlives the service.
  await repository.swarm(['down']);
  stage.open('go');
  for (const run of runs) await project.client.wait(run);

  expect([await project.teamFile('red.txt'), await project.teamFile('blue.txt')]).toEqual(['red', 'blue']);
  expect(stage.notes().sort()).toEqual(['blue', 'red']);
  await expect.poll(() => runs.flatMap((run) => filesIn(state.file('runs', run, 'environments')))).toEqual([]);
  expect(inTheClear()).toEqual([]);
});

test("variables and commands that lead into the user's checkout lead into the worktree", async ({
  project,
  repository,
  stage,
}) => {
  const { root } = repository;
  program(root, 'bin/greet', '#!/bin/sh\necho old');
  await repository.commit({ 'bin/greet': repository.read('bin/greet'), 'lib/word.js': "module.exports = 'old';" });
  program(root, '.tools/own', '#!/bin/sh\necho own');
  repository.write('key.json', 'key');
  const look = stage.command('look', `note $(greet; own; node -p 'require("word")'; cat "$KEY_PATH") $1`);
  project.configure({ checks: [`${look} $(cd '${root}' && cat job.txt)`] });
  const env = {
    PATH: `${root}/bin:${root}/.tools:${process.env.PATH}`,
    NODE_PATH: `${root}/lib`,
    KEY_PATH: `${root}/key.json`,
  };

  await submitWith(project, env, {
    id: 'job',
    does: 'sed -i.bak s/old/new/ bin/greet lib/word.js; rm */*.bak; echo job > job.txt',
  });
  expect(stage.notes()).toEqual(['new own new key job']);
});

test("setup can link to an untracked folder of the user's checkout, however often it runs", async ({
  project,
  repository,
}) => {
  repository.write('node_modules/x.js', '');
  project.configure({
    setup: `ln -sfn '${repository.root}/node_modules' node_modules; ls > built`,
    checks: ['cat node_modules/x.js'],
  });

  expect(await project.run('one', { id: 'two', after: ['one'] })).toMatchObject({ status: 'completed', notes: [] });
  expect(repository.has('node_modules/x.js')).toBe(true);
});

test.for([
  ['a variable', 'cat "$CONFIG"'],
  ['the PATH', 'run-tests'],
])(
  "a tracked file that a task deletes is not found in the user's checkout through %s",
  async ([, check], { project, repository }) => {
    const { root } = repository;
    program(root, 'scripts/run-tests', '#!/bin/sh');
    await repository.commit({ 'scripts/run-tests': '#!/bin/sh' });
    project.configure({ checks: [check], limits: { attempts: 1 } });
    const env = { CONFIG: `${root}/scripts/run-tests`, PATH: `${root}/scripts:${process.env.PATH}` };

    const run = await submitWith(project, env, 'fine', { id: 'breaks', after: ['fine'], does: 'rm -r scripts' });
    expect(statuses(run)).toEqual({ fine: 'landed', breaks: 'failed' });
  },
);

/** Writes what pip writes for each kind of install, so that the test needs no package index. */
const INSTALLS = {
  'an editable install': (site, root) => site.write('__editable__.shop.pth', `${root}/src\n`),
  'an editable install with an import hook': (site, root) => {
    site.write('__editable__.shop.pth', 'import __editable___shop_finder\n');
    site.write('__editable___shop_finder.py', `import sys\nsys.path.append('${root}/src')\n`);
  },
  'a strict editable install': (site, root) =>
    site.write('__editable__.shop.pth', `${root}/build/__editable__.shop-1\n`),
  'a copy': (site, root) => {
    site.write('shop-1.dist-info/RECORD', 'shop.py,,\n');
    site.write('shop.py', 'price = 1\n');
    site.write('shop-1.dist-info/direct_url.json', JSON.stringify({ url: `file://${root}`, dir_info: {} }));
  },
};

test.for(Object.keys(INSTALLS))(
  'with %s of the checkout in an active virtual environment, checks test the worktree, and the environment stays as it is',
  async (install, { project, repository }) => {
    await repository.commit({ '.gitignore': '.venv\n', 'src/shop.py': 'price = 1\n' });
    const venv = join(repository.root, '.venv');
    await execa(hostProgram('python3'), ['-m', 'venv', '--without-pip', venv]);
    const site = new TestRepository(join(venv, 'lib', readdirSync(join(venv, 'lib'))[0], 'site-packages'));
    INSTALLS[install](site, repository.root);
    site.write('library.py', 'expected = 1\n');
    site.write('library.pth', 'import library\n');
    program(
      venv,
      'bin/runner',
      `#!${venv}/bin/python\nimport library, shop\nassert shop.price == library.expected, 'wrong price'\n`,
    );
    const snapshot = () => filesIn(venv).map((path) => [path, statSync(path).mtimeMs]);
    const before = snapshot();
    const installPackage = `python -c 'import sysconfig; open(sysconfig.get_path("purelib") + "/added.py", "w")'`;
    project.configure({
      setup: installPackage,
      checks: ['runner && python -c "import added"'],
      limits: { attempts: 1 },
    });

    const env = { VIRTUAL_ENV: venv, PATH: `${venv}/bin:${process.env.PATH}` };
    const breaks = {
      id: 'breaks',
      after: ['fine'],
      files: ['src'],
      does: `${installPackage}; echo 'price = 2' > src/shop.py`,
    };
    const run = await submitWith(project, env, 'fine', breaks, {
      id: 'deletes',
      after: ['fine'],
      does: 'rm src/shop.py',
    });

    expect(statuses(run)).toEqual({ fine: 'landed', breaks: 'failed', deletes: 'failed' });
    expect(run.tasks[1].error).toContain('wrong price');
    expect(run.tasks[1].error).not.toContain('.pth');
    expect(snapshot()).toEqual(before);
  },
);
