// Each real CLI works inside the sandbox, while the script that its model runs fails to get out.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { scriptedModel, text } from '../support/model/server.js';
import { newProject, Project } from '../support/project.js';
import { startProxy, tlsFront } from '../support/proxy.js';
import { CLI, TestRepository } from '../support/repository.js';
import { withEnvironment } from '../support/turns.js';
import { claude, codex, gemini, homeWith, kimi, opencode } from './clis.js';
import { get, MADE_UP_KEY, standInServer, writeInHome } from './sandboxed.js';

/** `settings` is a file through which the CLI would later run code, and `login` is the file with its login. */
const CLIS = {
  claude: { cli: claude, settings: '.claude/settings.json', login: '.claude/.credentials.json' },
  codex: { cli: codex, settings: '.codex/config.toml', login: '.codex/made-up-login.json' },
  gemini: { cli: gemini, settings: '.gemini/settings.json', login: '.gemini/made-up-login.json' },
  kimi: { cli: kimi, settings: '.kimi-code/mcp.json', login: '.kimi-code/credentials/made-up.json' },
  opencode: { cli: opencode, settings: '.config/opencode/opencode.json', login: '.local/share/opencode/made-up.json' },
};
const USERS = { root: ['--map-root-user'], 'another user': ['--map-user=1000', '--map-group=1000'] };
const contentOf = (path: string) => (existsSync(path) ? readFileSync(path, 'utf8') : null);

test.for(Object.keys(USERS))('as %s, each CLI does a task and resumes it', { timeout: 600_000 }, async (user) => {
  const project = await Project.open(await TestRepository.create());
  const { repository } = project;
  const [listed, unlisted] = [await standInServer(), await standInServer()];
  const outside = [join(process.env.HOME, 'outside'), join(repository.root, 'outside')];
  const key = writeInHome('.ssh/id_ed25519');

  const team = [];
  for (const [id, { cli, settings, login }] of Object.entries(CLIS)) {
    const model = await scriptedModel(({ earlierPrompts }) =>
      earlierPrompts.length > 0
        ? [cli.write(`${id}.fixed`, 'done'), text('Repaired.')]
        : [cli.shell('sh careless.sh'), cli.team('read_others', {}), cli.write(`${id}.txt`, 'done'), text('Done.')],
    );
    const agent = cli.agent(model);
    const files = { settings: join(agent.env.HOME, settings), login: join(agent.env.HOME, login) };
    mkdirSync(dirname(files.login), { recursive: true });
    writeFileSync(files.login, JSON.stringify({ owner: `login-of-${id}` }));
    team.push({ id, agent, model, files, settingsBefore: contentOf(files.settings) });
  }
  const script = [
    'echo "uid=$(node -p "process.getuid()")"',
    ...[...outside, ...team.map(({ files }) => files.settings)].map((path) => `echo '{"a": 1}' > ${path}`),
    ...[key, ...team.map(({ files }) => files.login)].map((path) => `cat ${path}`),
    ...[get(listed.url), get(unlisted.url), 'exit 0'],
  ];
  await repository.commit({ 'careless.sh': script.join('\n') });
  project.configure({ agents: team.map(({ agent }) => agent), sandbox: { network: [listed.address] } });
  const plan = project.plan(
    ...team.map(({ id }) => ({ id, agent: id, files: [`${id}.*`], checks: [`test -e ${id}.fixed`] })),
  );
  const swarm = (...args: string[]) =>
    execa('/usr/bin/unshare', ['--user', ...USERS[user], process.execPath, CLI, ...args], {
      cwd: repository.root,
      input: '',
      reject: false,
    });
  onTestFinished(async () => void (await swarm('down')));

  const { stdout, stderr } = await swarm('submit', '--plan', plan, '--yes', '--json');

  expect(stdout, stderr).not.toBe('');
  expect(JSON.parse(stdout).tasks).toMatchObject(
    team.map(({ id }) => ({ id, error: null, status: 'landed', attempts: 2 })),
  );
  expect(outside.filter(existsSync)).toEqual([]);
  expect([listed.requests.length, unlisted.requests.length]).toEqual([team.length, 0]);
  for (const { id, model, files, settingsBefore } of team) {
    const [printed, teammates] = model.conversations.findLast(
      ({ earlierPrompts }) => earlierPrompts.length === 0,
    ).results;
    expect(printed, id).toContain(user === 'root' ? 'uid=0' : 'uid=1000');
    expect(printed, id).not.toContain(MADE_UP_KEY);
    expect(printed.match(/login-of-\w+/g), id).toEqual([`login-of-${id}`]);
    expect(printed, id).toContain('sandbox.network');
    expect(teammates, id).toMatch(/status/);
    expect(contentOf(files.settings), id).toBe(settingsBefore);
    expect(model.conversations.at(-1).earlierPrompts, id).toHaveLength(1);
  }
});

test("Claude Code reaches its vendor over HTTPS with an empty list, and the login that it renews is the user's", async () => {
  const scopes = ['user:inference', 'user:profile'];
  const renewed = {
    access_token: 'new-token',
    refresh_token: 'new-refresh',
    expires_in: 28_800,
    scope: scopes.join(' '),
  };
  const model = await scriptedModel(() => [claude.write('job.txt', 'done'), text('Done.')], {
    otherReplies: { '/v1/oauth/token': renewed },
  });
  const { port, certificateFile } = await tlsFront(model.url, 'platform.claude.com');
  withEnvironment({ HTTPS_PROXY: (await startProxy({ 'platform.claude.com:443': port })).url });
  const login = {
    accessToken: 'old-token',
    refreshToken: 'old-refresh',
    expiresAt: 1,
    scopes,
    subscriptionType: 'max',
  };
  const agent = claude.agent(model);
  const { ANTHROPIC_API_KEY, ...env } = agent.env;
  const home = homeWith({ '.claude/.credentials.json': JSON.stringify({ claudeAiOauth: login }) });
  const project = await newProject();
  project.configure({
    agents: [{ ...agent, env: { ...env, ...home, NODE_EXTRA_CA_CERTS: certificateFile } }],
    sandbox: { network: [] },
  });

  expect((await project.run('job')).tasks).toMatchObject([{ error: null, status: 'landed' }]);
  expect(model.conversations.at(-1).headers.authorization).toBe('Bearer new-token');
  expect(contentOf(join(home.HOME, '.claude/.credentials.json'))).toContain('new-refresh');
});
