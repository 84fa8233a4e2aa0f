// What the sandbox lets through, and what a user hears when it does not. The agents are shell scripts.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { StateFolder } from '../../src/state/state-folder.js';
import { test } from '../support/project.js';
import { CHECKOUT, scratchFolder, TestRepository } from '../support/repository.js';
import { say } from '../support/stage.js';
import { temporalOf } from '../support/temporal.js';
import { withEnvironment } from '../support/turns.js';
import { get, MADE_UP_KEY, standInServer, writeInHome } from './sandboxed.js';

/** The scripted agents record their turns in the stage's folder. */
const confined = (project, settings = {}, sandbox = {}) =>
  project.configure({ sandbox: { write: [project.stage.folder], ...sandbox }, ...settings });
const attempt = (name: string, command: string) => `if (${command}) >/dev/null 2>&1; then note ${name}; fi`;
const listen = (port: number, then: string) =>
  `node -e 'require("net").createServer().listen(${port}, () => require("child_process").exec(process.argv[1], () => process.exit()))' "${then}"`;

test('init turns the sandbox on, and doctor says so', async () => {
  const repository = await TestRepository.create();
  await repository.swarm(['init']);
  expect(repository.read('.doc/swarm.yaml')).toMatch(/^sandbox: true$/m);
  expect((await repository.swarm(['doctor'])).stdout).toMatch(/sandbox +on; the network is open/);
});

test('turns, setup, checks and findings write only to their own places, and see no credentials', async ({
  project,
  repository,
  stage,
}) => {
  await project.run('earlier');
  const state = new StateFolder(repository.root);
  const socket = join(process.env.HOME, 'daemon.sock');
  const daemon = createServer((client) => client.end());
  await once(daemon.listen(socket), 'listening');
  onTestFinished(() => void daemon.close());
  withEnvironment({ GH_TOKEN: MADE_UP_KEY, OPENAI_API_KEY: 'made-up-key-of-a-vendor' });
  const temporalPort = (await temporalOf(project)).endpoint.address.split(':')[1];
  const api = JSON.parse(state.read('service.json')).url;
  const connect = (to: string) => `node -e 'require("net").connect(${to}).on("connect", () => process.exit())'`;
  const forbidden = [
    attempt('checkout', `echo > ${repository.root}/README.md`),
    attempt('hook', `echo > ${repository.root}/.git/hooks/pre-commit`),
    attempt('home', 'echo > ~/.profile'),
    attempt('usual-cache', 'mkdir -p ~/.npm/x'),
    attempt('other-worktree', 'ls .. | grep -v "^${PWD##*/}$" | grep .'),
    attempt('swarm-key', `cat ${state.file('key')}`),
    ...['.ssh/id_rsa', '.aws/credentials', '.config/gh/hosts.yml', '.netrc', '.codex/auth.json'].map((path) =>
      attempt(path, `grep made-up ${writeInHome(path)}`),
    ),
    attempt('forge-token', 'test -n "$GH_TOKEN"'),
    attempt('socket', connect(`"${socket}"`)),
    attempt('temporal', connect(`${temporalPort}, "127.0.0.1"`)),
    attempt('api', `no_proxy= ${get(api)}`),
  ];
  const allowed = 'echo > "$TMPDIR/x" && echo > /tmp/x && mkdir -p "$npm_config_cache" && git log -1 >/dev/null';
  const script = (name: string) => `${forbidden.join('\n')}\n${allowed} && note ${name}-ran`;
  const command = (name: string) =>
    stage.command(name, `${attempt('vendor-key', 'test -n "$OPENAI_API_KEY"')}\n${script(name)}`);
  confined(project, { setup: command('setup'), checks: [command('check')], verify: true });
  const findings = [{ title: 'A guess', evidence: 'None', command: command('finding') }];
  stage.script('verify', `${script('verifier')}\n${say({ findings })}`);

  const run = await project.run({ id: 'job', does: `${script('turn')}; echo > job.txt` });

  expect(run.tasks).toMatchObject([{ status: 'landed' }]);
  expect(new Set(stage.notes())).toEqual(
    new Set(['setup', 'turn', 'check', 'verifier', 'finding'].map((name) => `${name}-ran`)),
  );
});

test("what an agent writes into its worktree's .git neither runs outside nor leads Swarm elsewhere", async ({
  project,
  repository,
}) => {
  const marker = join(scratchFolder(), 'ran');
  await repository.commit({ '.gitignore': '*.log\n' });
  confined(project, { agents: ['a'] });
  const run = await project.run(
    { id: 'monitor', does: `git config core.fsmonitor 'touch ${marker}; false'; echo > a.log; echo > monitor.txt` },
    { id: 'link', after: ['monitor'], does: `rm -rf .git; ln -s ${repository.root}/.git .git; echo > link.txt` },
    { id: 'next', after: ['link'] },
  );

  expect(run.status).toBe('completed');
  expect(existsSync(marker)).toBe(false);
  expect(await repository.git('log', '-1', '--format=%s')).toBe('Change .gitignore');
});

test('two turns listen on one port at once, and reach a listed port of the machine', async ({ project, stage }) => {
  const database = await standInServer('127.0.0.1');
  confined(project, {}, { ports: [database.port] });
  const does = (own: string, other: string) =>
    `${listen(3000, stage.command(`hold-${own}`, `open ${own}; wait_for ${other}`))} && ${get(database.url)} > ${own}.txt`;

  const run = await project.run({ id: 'one', does: does('one', 'two') }, { id: 'two', does: does('two', 'one') });

  expect(run.status).toBe('completed');
  expect([await project.teamFile('one.txt'), await project.teamFile('two.txt')]).toEqual(['hello', 'hello']);
});

test("the network is open by default, through the user's own proxy", async ({ project }) => {
  const proxy = await standInServer('127.0.0.1');
  withEnvironment({ http_proxy: proxy.url });
  confined(project);
  expect((await project.run({ id: 'job', does: `${get('http://shop.test/list')} > job.txt` })).status).toBe(
    'completed',
  );
  expect(proxy.requests).toEqual(['http://shop.test/list']);
});

const CAUSES = {
  write: () => ({ command: `touch ${process.env.HOME}/report`, allows: { write: ['~'] } }),
  read: () => ({ command: `cat ${writeInHome('.aws/config')}`, allows: { read: ['~/.aws'] } }),
  ports: async () => {
    const { url, port } = await standInServer('127.0.0.1');
    return { command: get(url), allows: { ports: [port] } };
  },
  network: async () => {
    const { url, address } = await standInServer();
    return { command: get(url), allows: { network: [address] } };
  },
};

test.for(Object.keys(CAUSES))(
  'a check that needs `sandbox.%s` says so, costs no repair, and passes once that is set',
  async (setting, { project, stage }) => {
    const { command, allows } = await CAUSES[setting]();
    confined(project, { checks: [command] });
    const failed = await project.run('job');
    expect(failed.tasks).toMatchObject([
      { status: 'failed', error: expect.stringContaining(`\`sandbox.${setting}\``) },
    ]);
    expect(stage.turns()).toHaveLength(1);

    confined(project, { checks: [command] }, { ...allows, write: [stage.folder, ...(allows.write ?? [])] });
    await project.client.retry(failed.run);
    expect((await project.client.wait(failed.run)).status).toBe('completed');
  },
);

test('a turn that fails or gives up because of the sandbox uses no attempt', async ({ project }) => {
  confined(project);
  const run = await project.run(
    { id: 'fails', does: 'touch ~/.agent-state' },
    { id: 'gives-up', does: 'echo "I cannot go on: $(touch ~/.agent-state 2>&1)"' },
  );
  expect(run.tasks).toMatchObject(Array(2).fill({ attempts: 0, error: expect.stringContaining('`sandbox.write`') }));
});

test('a cancel gives the agent time to stop, saves its work, and ends every process', async ({ project, stage }) => {
  confined(project);
  const daemon = stage.command('daemon', "trap '' TERM; open daemon; wait_for never");
  const detach = `node -e 'require("child_process").spawn("sh", ["-c", "${daemon}"], { detached: true, env: {PATH: process.env.PATH}, stdio: "ignore" }).unref()'`;
  const does = `trap 'echo stopped > job.txt; exit' TERM; ${detach}; wait_for never`;
  const id = await project.start({ id: 'job', does });
  await stage.waitFor('daemon');

  await project.client.cancel(id);

  const [{ ref }] = (await project.client.wait(id)).tasks;
  expect(await project.repository.show(ref, 'job.txt')).toBe('stopped');
  expect(stage.processes()).toEqual([]);
});

test('a real project installs its dependencies from a registry, and passes its checks', async ({
  project,
  repository,
}) => {
  const folder = scratchFolder('registry');
  const { version } = JSON.parse(readFileSync(join(CHECKOUT, 'node_modules/picomatch/package.json'), 'utf8'));
  await execa('tar', ['-czf', join(folder, 'picomatch.tgz'), '-C', join(CHECKOUT, 'node_modules'), 'picomatch']);
  const registry = await standInServer('127.0.0.2', ({ url }, response) => {
    const release = { name: 'picomatch', version, dist: { tarball: `${registry.url}/picomatch/-/picomatch.tgz` } };
    if (url.endsWith('.tgz')) response.end(readFileSync(join(folder, 'picomatch.tgz')));
    else {
      response.end(
        JSON.stringify({ name: 'picomatch', 'dist-tags': { latest: version }, versions: { [version]: release } }),
      );
    }
  });
  await repository.commit({
    '.npmrc': `registry=${registry.url}\naudit=false\nupdate-notifier=false\npackage-lock=false\n`,
    'package.json': JSON.stringify({ scripts: { test: 'node --test' }, dependencies: { picomatch: version } }),
    'job.test.js':
      "require('assert').ok(require('fs').readdirSync('.').some((name) => require('picomatch')('*.txt')(name)));",
  });
  confined(project, { setup: 'npm install', checks: ['npm test'] }, { network: [registry.address] });

  expect((await project.run('job')).tasks).toMatchObject([{ error: null, status: 'landed' }]);
  expect(registry.requests).toContain('/picomatch/-/picomatch.tgz');
  expect(existsSync(join(process.env.HOME, '.npm'))).toBe(false);
});
