import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readDefinitions, readPlan, RULES_FILE, settingsFrom } from '../../src/config/settings-files.js';
import { UserError } from '../../src/core/errors.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { TestRepository } from '../support/repository.js';

function plan(content, name = 'plan.yaml') {
  const folder = new TestRepository();
  folder.write(name, content);
  return readPlan(join(folder.root, name), name, ['fixer']);
}

async function rules(content) {
  const folder = new TestRepository();
  folder.write(RULES_FILE, content);
  const { definitions, problems } = await readDefinitions(new StateFolder(folder.root));
  if (problems.length > 0) throw new UserError(problems[0]);
  return definitions.rules;
}

const tasks = (...lines) => `tasks:\n${lines.map((line) => `  - { ${line} }\n`).join('')}`;
const refusal = (reading) =>
  Promise.resolve()
    .then(reading)
    .then(
      () => 'accepted',
      (error) => `${error.name}: ${error.message}`,
    );

describe('a plan', () => {
  test.for([
    [
      tasks('id: a, prompt: x, after: [b]', 'id: b, prompt: x, after: [a]'),
      '2:25: tasks[0].after: dependency cycle: a → b → a',
    ],
    [tasks('id: a, prompt: x, after: a'), '2:25: tasks[0].after: dependency cycle: a → a'],
    [
      tasks('id: schema, prompt: x', 'id: b, prompt: x, after: [shema]'),
      '3:33: tasks[1].after[0]: unknown task "shema"; did you mean "schema"?',
    ],
    [tasks('id: a, prompt: x, agent: bob'), '2:25: tasks[0].agent: unknown agent "bob"; expected one of fixer'],
    [tasks('id: a, prompt: x, file: [a]'), '2:25: tasks[0].file: unknown key "file"; did you mean "files"?'],
    [tasks('id: a, prompt: x', 'id: A, prompt: x'), '3:7: tasks[1].id: repeated id "A", first used by tasks[0]'],
    [tasks('id: a'), '2:5: tasks[0].prompt: is missing; expected text'],
    [tasks('id: a, prompt: " "'), '2:14: tasks[0].prompt: must not be empty'],
    [tasks('id: a, prompt: x, files: [*.md]'), '2:33: a value that starts with * needs quotes: "*.md"'],
    [tasks('id: a, prompt: x, files: [.git/config]'), '2:33: tasks[0].files[0]: ".git/config" is inside .git'],
    [tasks('id: ../a, prompt: x'), '2:7: tasks[0].id: may contain only letters'],
    [tasks('id: a, id: b, prompt: x'), '2:14: Map keys must be unique'],
    ['tasks: []', '1:1: tasks: a plan needs at least one task'],
    ['- id: a', '1:1: expected a mapping of keys to values, got a list'],
    [`version: 2\n${tasks('id: a, prompt: x')}`, '1:1: version: this Swarm reads version 1 only'],
    ['```yaml\ntasks:\n  - id: a\n```', '1:1: this is the fence of a Markdown code block'],
    ['tasks:\n  - id:\u00a0a\n    prompt: x', '2:8: this looks like a space and is not'],
    ['\n', ' is empty'],
  ])('is refused with the position and cause of the error: %#', async ([content, message]) => {
    expect(await refusal(() => plan(content))).toContain(`UserError: plan.yaml:${message}`);
  });

  test.for(['../a', 'src/../../a', '/etc/hosts', '~/a', 'C:\\a', '..\\a', '{src,..}/a'])(
    'cannot name the path %s, which is outside the repository',
    async (path) => {
      await expect(plan(tasks(`id: a, prompt: x, files: ['${path}']`))).rejects.toThrow('is outside the repository');
    },
  );

  test('may have at most 2,000 tasks, even in a single dependency chain', async () => {
    const chain = (length) =>
      JSON.stringify({
        tasks: Array.from({ length }, (_, n) => ({ id: n, prompt: 'x', after: n + 1 < length ? [n + 1] : [] })),
      });
    expect(await plan(chain(2000))).toHaveLength(2000);
    await expect(plan(chain(2001))).rejects.toThrow('plan.yaml:1:2: tasks: a plan may have at most 2,000 tasks');
  });

  test('may not be larger than 5 MB', async () => {
    await expect(plan('#'.repeat(5 * 1024 * 1024 + 1))).rejects.toThrow('plan.yaml: is larger than the limit of 5 MB');
  });

  test('keeps numbers as they are written, and accepts a single item in place of a list', async () => {
    expect(await plan(tasks('id: 1.1, prompt: x', 'id: 1.10, prompt: x, after: 1.1, files: ./src/'))).toMatchObject([
      { id: '1.1' },
      { id: '1.10', after: ['1.1'], files: ['src'] },
    ]);
  });

  test('in JSON may have comments and trailing commas', async () => {
    const json = '{\n\t// The first\n\t"tasks": [{ "id": "a", "prompt": "see http://a//b", },],\n}';
    expect(await plan(json, 'plan.json')).toMatchObject([{ id: 'a', prompt: 'see http://a//b' }]);
  });

  const chinese = 'tasks:\r\n  - id: a\r\n    prompt: 修复登录\r\n';
  test.for([
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${chinese}`)],
    ['UTF-16LE', Buffer.from(`\uFEFF${chinese}`, 'utf16le')],
    ['UTF-16BE with no mark', Buffer.from(chinese, 'utf16le').swap16()],
    ['GBK', Buffer.from(chinese.replace('修复登录', '\xd0\xde\xb8\xb4\xb5\xc7\xc2\xbc'), 'latin1')],
  ])('is read in %s', async ([, bytes]) => {
    expect(await plan(bytes)).toMatchObject([{ prompt: '修复登录' }]);
  });

  test.for([
    ['Latin-1', 'résumé'],
    ['Windows-1251', '\xe8\xf1\xef\xf0\xe0\xe2\xfc\xf2'],
    ['Korean', '\xb7\xce\xb1\xd7\xc0\xce'],
  ])('in %s is refused, not garbled', async ([, prompt]) => {
    const bytes = Buffer.from(tasks(`id: a, prompt: ${prompt}`), 'latin1');
    await expect(plan(bytes)).rejects.toThrow('plan.yaml:2: is not UTF-8');
  });
});

describe('settings', () => {
  test('may be empty, and so may each key', () => {
    expect(settingsFrom('language:\nagents:\nchecks:\nlimits: { turn: , runs: }\nmodels:\n')).toEqual(settingsFrom(''));
    expect(settingsFrom('version:\n')).toMatchObject(settingsFrom(''));
  });

  test('accept every key of the documented format', () => {
    const settings = settingsFrom(`
version: 1
language: auto
agents:
  - { id: claude-code-001, adapter: claude-code }
  - { id: fixer, adapter: command, command: [node, tools/fixer.mjs], slots: 4, env: { LEVEL: "2" } }
setup: npm ci
checks: [npm test]
protect: [.github/**]
budget: { usd: 5 }
limits: { turn: 1h 30m, silence: 90 }
models:
  providers:
    openai: { base_url: "http://127.0.0.1:8080/v1", api_key_env: OPENAI_API_KEY }
  routes:
    complex_reasoning: [anthropic/claude-opus-5-5, agent/claude-code-001]
`);
    expect(settings).toMatchObject({
      agents: [{ slots: 1 }, { slots: 4, env: { LEVEL: '2' } }],
      setup: ['npm ci'],
      limits: { turn: 5_400_000, silence: 90_000 },
    });
  });

  test.for([
    ['check: [x]', '1:1: check: unknown key "check"; did you mean "checks"?'],
    ['agents: [{ id: a, adapter: claude }]', '1:19: agents[0].adapter: unknown adapter "claude"'],
    ['agents: [{ id: a, adapter: command }]', '1:10: agents[0]: the command adapter needs a "command"'],
    ['agents: [{ id: a, adapter: claude-code, slots: 0 }]', '1:41: agents[0].slots: expected number to be >=1'],
    ['limits: { turn: soon }', '1:11: limits.turn: expected a time such as 90s, 15m or 2h'],
    ['language: fr', '1:1: language: expected auto, en, zh; got "fr"'],
    ['checks:\n  - echo a: b', '2:5: checks[0]: expected text, got a mapping (put text that contains ": " in quotes)'],
    [
      'agents: [{ id: a, adapter: claude-code }]\nmodels: { routes: { simple_task: [agent/b] } }',
      '2:35: models.routes.simple_task[0]: unknown agent "b"',
    ],
  ])('are refused with the position and cause of the error: %#', async ([content, message]) => {
    expect(await refusal(() => settingsFrom(content))).toContain(`UserError: .doc/swarm.yaml:${message}`);
  });
});

describe('consensus rules', () => {
  test('can change a built-in role and add one', async () => {
    const { roles } = await rules('roles:\n  QA: { weight: 2 }\n  security: { focus: [secrets] }');
    expect(Object.fromEntries(roles.map(({ name, weight }) => [name, weight]))).toEqual({
      ...{ pm: 1.5, architect: 1.5, developer: 1, reviewer: 1.3 },
      ...{ qa: 2, security: 1 },
    });
  });

  test('allow at most five rounds', async () => {
    await expect(rules('max_rounds: 6')).rejects.toThrow(`${RULES_FILE}:1:1: max_rounds: expected number to be <=5`);
  });
});
