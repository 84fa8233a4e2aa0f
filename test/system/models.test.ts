// Tests runs that call model providers. A service keeps the keys that it started with, so each test starts a new one.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect } from 'vitest';
import { StateFolder } from '../../src/state/state-folder.js';
import { ACCEPT, draft } from '../support/meetings.js';
import { httpError, scriptedModel, text, tool } from '../support/model/server.js';
import { test } from '../support/project.js';
import { startProxy, tlsFront } from '../support/proxy.js';
import { imageFile, PNG, withEnvironment } from '../support/turns.js';

const reply = (object) => [text(JSON.stringify(object))];

function soundModel({ prompt }) {
  if (prompt.startsWith('You are choosing')) {
    return reply({ meeting: true, assignments: [{ agent: 'model-001', role: 'developer' }] });
  }
  if (prompt.startsWith('You verify')) return reply({ findings: [] });
  if (prompt.includes('## Your verdict')) return reply(ACCEPT);
  if (!prompt.includes('## Your task')) return reply(draft('One file.'));
  return [tool('write', { path: 'job.txt', content: 'done' }), text('Done.')];
}

const MODEL_AGENT = { id: 'model-001', adapter: 'model' };
const logsOf = async (repository, ...flags) =>
  JSON.parse((await repository.swarm(['logs', 'last', '--json', ...flags])).stdout).entries;

beforeEach(({ project }) => project.client.down());

test.for([
  [
    'a DeepSeek key',
    ({ url }) => ({ DEEPSEEK_API_KEY: 'dummy', DEEPSEEK_BASE_URL: url }),
    'deepseek/deepseek-flash',
    expect.any(Number),
  ],
  ['Ollama', ({ url }) => ({ OLLAMA_HOST: url }), 'ollama/coder', null],
])(
  '%s alone is enough to form a team, with no settings',
  async ([, variables, route, usd], { repository, project }) => {
    const model = await scriptedModel(soundModel, { models: ['coder'] });
    await repository.git('clean', '-fdq');

    const { stdout, stderr } = await repository.swarm(['submit', 'write job.txt', '--json'], { env: variables(model) });

    expect(JSON.parse(stdout), stderr).toMatchObject({
      status: 'completed',
      roles_assigned_by: 'model',
      meetings: [{ outcome: 'consensus' }, { outcome: 'consensus' }],
      usage: { input_tokens: 1000 * model.conversations.length, usd },
    });
    expect(await project.teamFile('job.txt')).toBe('done');
    expect((await logsOf(repository, '--calls')).map(({ call }) => call.route)).toEqual(
      model.conversations.map(() => route),
    );
  },
);

test("only model calls use the submitting command's proxy and certificate", async ({ project, repository }) => {
  const vendor = await tlsFront((await scriptedModel(soundModel)).url, 'vendor.test');
  const [ofService, ofRun] = [await startProxy({}), await startProxy({ 'vendor.test:443': vendor.port })];
  const through = ({ url }) => ({ http_proxy: url, https_proxy: url, HTTP_PROXY: url, HTTPS_PROXY: url });
  project.configure({ agents: [{ ...MODEL_AGENT, model: 'openai/gpt-5.6-terra' }] });
  withEnvironment(through(ofService));
  await project.client.up();
  withEnvironment({
    ...through(ofRun),
    NODE_EXTRA_CA_CERTS: vendor.certificateFile,
    OPENAI_API_KEY: 'dummy',
    OPENAI_BASE_URL: 'https://vendor.test',
  });

  const { stdout } = await repository.swarm(['submit', 'Write job.txt', '--json', '--yes']);
  expect(JSON.parse(stdout)).toMatchObject({ status: 'completed', roles_assigned_by: 'model' });
  expect([ofService.requests, new Set(ofRun.requests)]).toEqual([[], new Set(['CONNECT vendor.test:443'])]);
});

test('a vendor that refuses its key is reported, and is skipped in later calls', async ({ project, repository }) => {
  const [refusing, sound] = [await scriptedModel(() => [httpError(401)]), await scriptedModel(soundModel)];
  withEnvironment({ OPENAI_API_KEY: 'dummy' });
  const providers = { openai: { base_url: refusing.url }, own: { base_url: sound.url } };
  project.configure({
    agents: [MODEL_AGENT],
    models: { providers, fallbacks: ['openai/large', 'own/m1'] },
    limits: { quota_wait: '1h' },
  });

  const run = await project.client.wait(await project.client.submit({ request: 'write job.txt' }));

  expect(run.status).toBe('completed');
  expect(refusing.conversations).toHaveLength(1);
  expect((await project.steps(run.run))[0]).toBe(
    'roles: complex_reasoning: own/m1 answered; openai/large refused the key (401 Refused by the test): export a valid OPENAI_API_KEY',
  );
  expect((await logsOf(repository, '--calls')).at(-1).call.passed_over).toMatchObject([
    { route: 'openai/large', tried: false },
  ]);
});

test('a task waits during an outage without using attempts, but fails if the outage lasts', async ({ project }) => {
  const model = await scriptedModel(() => [httpError(500)]);
  const models = { providers: { own: { base_url: model.url } } };
  project.configure({
    agents: [{ id: 'down', adapter: 'model', model: 'own/m1' }],
    models,
    limits: { quota_wait: '1ms' },
  });
  expect((await project.run('job')).tasks).toMatchObject([
    { status: 'failed', attempts: 0, error: 'down got no answer: own/m1 has an outage (500 Refused by the test)' },
  ]);
});

test('an attached image makes the calls multimodal, and --class overrides that', async ({ project, repository }) => {
  const model = await scriptedModel(soundModel);
  const routes = { multimodal: ['own/eyes'], cost_sensitive: ['own/cheap'] };
  project.configure({ agents: [MODEL_AGENT], models: { providers: { own: { base_url: model.url } }, routes } });
  const submit = (...flags) =>
    repository.swarm(['submit', 'match this', '--agent', 'model-001', '--yes', '--attach', ...flags]);

  await submit(imageFile());
  expect(model.conversations[0]).toMatchObject({ model: 'eyes', images: [PNG] });
  await submit(imageFile(), '--class', 'cost_sensitive', '--branch', 'cheap');
  expect(model.conversations.at(-1)).toMatchObject({ model: 'cheap', images: [PNG] });

  expect(await submit('README.md')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('README.md is not a PNG, JPEG'),
  });
});

test('a private run reaches no remote model or agent, and its failure says why', async ({ project, stage }) => {
  const state = { isUp: true };
  const remote = await scriptedModel(soundModel);
  const local = await scriptedModel((conversation) => (state.isUp ? soundModel(conversation) : [httpError(500)]), {
    models: ['coder'],
  });
  withEnvironment({ ANTHROPIC_API_KEY: 'dummy', ANTHROPIC_BASE_URL: remote.url });
  const models = {
    providers: { ollama: { base_url: local.url } },
    routes: { complex_reasoning: ['anthropic/large', 'agent/cloud'] },
  };
  const submit = (more) => project.client.submit({ request: 'Confidential: write job.txt', ...more });

  project.configure({ agents: ['cloud'], models });
  await expect(submit()).rejects.toThrow('Nothing was sent: this run is local_privacy, and cloud is not local');
  project.configure({ agents: ['cloud', MODEL_AGENT] });
  await expect(submit()).rejects.toThrow(
    /Nothing was sent: no model can take local_privacy calls.\n- ollama\/auto does not answer/,
  );

  project.configure({ agents: ['cloud', MODEL_AGENT], models, limits: { quota_wait: '1ms' } });
  await expect(submit({ agent: 'cloud' })).rejects.toThrow('cloud is not local');
  expect(await project.client.wait(await submit())).toMatchObject({ status: 'completed', class: 'local_privacy' });
  state.isUp = false;
  const failed = await project.client.wait(await submit({ agent: 'model-001' }));
  expect(failed.tasks[0].error).toContain('ollama/coder has an outage');

  expect([remote.requests, stage.turns()]).toEqual([[], []]);
});

test('no API key is stored in the history, the logs or .doc/, whoever prints it', async ({
  project,
  repository,
  stage,
}) => {
  const key = 'sk-secret-of-mine';
  const model = await scriptedModel(({ headers }) => [
    httpError(401, { message: `Refused: ${headers.authorization}` }),
  ]);
  withEnvironment({ MY_KEY: key });
  const models = {
    providers: { own: { base_url: model.url, api_key_env: 'MY_KEY' } },
    routes: { complex_reasoning: ['own/m1'] },
  };
  project.configure({ models, checks: ['echo "check $MY_KEY"; exit 1'], limits: { attempts: 2 } });
  stage.script('roles', 'echo "roles $MY_KEY"; exit 1');
  stage.script('main', 'printf "work sk-secret-"; echo of-mine; echo > job.txt');

  const run = await project.client.wait(await project.client.submit({ request: `use ${key}` }));
  await project.client.down();

  expect(model.conversations[0].headers.authorization).toBe(`Bearer ${key}`);
  expect(run.tasks[0].error).toContain('check [MY_KEY]');
  const files = [new StateFolder(repository.root).path, join(repository.root, '.doc')]
    .flatMap((folder) => readdirSync(folder, { recursive: true, withFileTypes: true }))
    .flatMap((entry) => (entry.isFile() ? join(entry.parentPath, entry.name) : []));
  expect(files).toContainEqual(expect.stringMatching(/temporal\.db$/));
  expect(files.filter((file) => readFileSync(file).includes(key))).toEqual([]);
});
