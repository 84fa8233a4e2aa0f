import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import iconv from 'iconv-lite';
import { parse as parseJsonc } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readEditableFiles } from '../../src/config/editable-files.js';
import { scaffold } from '../../src/config/scaffold.js';
import { MEETINGS_FILE, readPlan, SETTINGS_FILE, WORKFLOW_FILE } from '../../src/config/settings-files.js';
import { settingsTemplate } from '../../src/config/settings-template.js';
import { attendeesOf } from '../../src/core/meeting/attendees.js';
import { stagesOfRun } from '../../src/core/stages/definitions.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { SAMPLE } from '../support/humans.js';
import { CHECKOUT, TestRepository } from '../support/repository.js';

const EXAMPLE = join(CHECKOUT, 'examples/workflows/reviewed-delivery');

function folderWith(files = {}) {
  const folder = new TestRepository();
  for (const [path, text] of Object.entries(files)) folder.write(path, text);
  return Object.assign(folder, { load: () => readEditableFiles(new StateFolder(folder.root)) });
}

test('the files that init writes match the built-in defaults', async () => {
  const folder = folderWith();
  const { definitions: bare } = await folder.load();
  await scaffold(folder.root);
  const { definitions, problems } = await folder.load();
  expect(problems).toEqual([]);
  expect([definitions.workflow, definitions.rules]).toEqual([bare.workflow, { ...bare.rules, version: 1 }]);
});

test("the schemas accept Swarm's own files and the short forms, and reject an unknown key", async () => {
  const folder = folderWith({ [SETTINGS_FILE]: settingsTemplate([], { setup: 'npm ci', test: 'npm test' }, []) });
  await scaffold(folder.root);
  const errors = (name, value) => {
    const validate = new Ajv({ strict: false, validateFormats: false }).compile(
      JSON.parse(folder.read(`.doc/schemas/${name}.json`)),
    );
    return validate(value) ? [] : validate.errors.map(({ instancePath, message }) => `${instancePath} ${message}`);
  };
  const checkOwn = () => {
    for (const name of ['project_workflow', 'meeting_definitions', 'consensus_rules']) {
      expect(errors(name, parse(folder.read(`.doc/workflow/${name}.yaml`)))).toEqual([]);
    }
  };
  checkOwn();
  cpSync(EXAMPLE, join(folder.root, '.doc/workflow'), { recursive: true });
  checkOwn();
  expect(errors('swarm', parse(folder.read(SETTINGS_FILE)))).toEqual([]);
  expect(
    errors(
      'swarm',
      parse('{ agents: [{ id: 7, adapter: command, command: ./x }], budget: { tokens: 2m }, hooks: ./y }'),
    ),
  ).toEqual([]);
  expect(errors('plan', parse(folder.read('.doc/shared/templates/plan.yaml')))).toEqual([]);
  for (const text of [SAMPLE, folder.read('.doc/humans.json')]) expect(errors('humans', parseJsonc(text))).toEqual([]);
  expect(errors('project_workflow', { stages: [{ meting: 'x' }] })).toEqual([
    '/stages/0 must NOT have additional properties',
  ]);
});

test.for([
  [
    WORKFLOW_FILE,
    'stages:\n  - meeting: plannig',
    '2:5: stages[0]: unknown meeting "plannig"; did you mean "planning"?',
  ],
  [WORKFLOW_FILE, 'stages:\n  - name: x', '2:5: stages[0]: a stage has one of "meeting", "work" and "approval"'],
  [
    WORKFLOW_FILE,
    'stages:\n  - meeting: planning\n  - meeting: review',
    '2:5: stages[0]: nothing carries out this plan; put "work: plan" after it',
  ],
  [WORKFLOW_FILE, 'stages:\n  - { work: Test it, role: tester }', '2:5: stages[0]: unknown role "tester"'],
  [
    WORKFLOW_FILE,
    'stages:\n  - { meeting: planning， optional: true }',
    '2:24: ， is a full-width comma; type , instead',
  ],
  [
    MEETINGS_FILE,
    'meetings:\n  x: { attendees: [architekt] }',
    '2:20: meetings.x.attendees[0]: unknown role or agent "architekt"; did you mean "architect"?',
  ],
  [MEETINGS_FILE, 'meetings:\n  x: { guests: [qa] }', '2:17: meetings.x.guests[0]: "qa" is a role or agent'],
  [SETTINGS_FILE, 'version: 1\nchecks：npm test', '2:7: ： is a full-width colon; type : instead'],
  [SETTINGS_FILE, 'checks: [npm test，npm run lint]', '1:18: ， is a full-width comma; type , instead'],
  [
    '.doc/meetings/meeting_template.md',
    '<!-- {{x}} -->\n# {{titles}}',
    '2: unknown placeholder "titles"; did you mean "title"?',
  ],
])('%s with %j is refused', async ([file, text, problem]) => {
  expect((await folderWith({ [file]: text }).load()).problems).toEqual([expect.stringContaining(`${file}:${problem}`)]);
});

test('Chinese prose keeps its punctuation, and a path in double quotes its backslashes', async () => {
  const folder = folderWith({
    'plan.json': String.raw`{"tasks": [{"id": "a", "prompt": "修改 a.py，然后测试", "files": ["src\lib\tools.py"]}]}`,
  });
  expect(await readPlan(join(folder.root, 'plan.json'), 'plan.json', [])).toMatchObject([
    { prompt: '修改 a.py，然后测试', files: ['src/lib/tools.py'] },
  ]);
});

test('the last valid version of a broken file stays in use, even if the file was briefly empty', async () => {
  const folder = folderWith();
  for (const text of ['checks: [one]', '', 'checks: [two']) {
    folder.write(SETTINGS_FILE, text);
    await folder.load();
  }
  expect(await folder.load()).toMatchObject({
    definitions: { settings: { checks: ['one'] } },
    problems: [expect.stringContaining('swarm.yaml:1')],
  });
});

test.for([
  [{}, 'requirement_review design_review approval build qa'],
  [{ approvePlan: true }, 'requirement_review design_review approval build qa'],
  [{ isUrgent: true }, 'build qa'],
  [{ isUrgent: true, approvePlan: true }, 'approval build qa'],
  [{ hasPlan: true }, 'build'],
])('a run with %j has the stages %s', async ([flags, names]) => {
  const folder = folderWith();
  cpSync(EXAMPLE, join(folder.root, '.doc/workflow'), { recursive: true });
  const { definitions } = await folder.load();
  expect(stagesOfRun(definitions.workflow, flags).map(({ name }) => name)).toEqual(names.split(' '));
});

test.for([
  [[], 'a:architect b:developer'],
  [['Developer'], 'b:developer'],
  [['qa', 'developer'], 'b:developer a:qa'],
  [['c'], 'c:developer'],
  [['pm', 'qa', 'reviewer', 'architect'], 'a:architect b:pm c:qa'],
])('a meeting that asks for %j gets the attendees %s', async ([attendees, seats]) => {
  const { rules } = (await folderWith().load()).definitions;
  const team = [
    { agent: 'a', role: 'architect' },
    { agent: 'b', role: 'developer' },
  ];
  const seated = attendeesOf({ attendees }, team, { rules, agents: ['a', 'b', 'c'].map((id) => ({ id })) });
  expect(seated.map(({ agent, role }) => `${agent}:${role}`).join(' ')).toBe(seats);
});

test.for(['登录', '构建', '张喆的需求', '保持简单'])('GBK is read even when a file has only %s', async (text) => {
  const { definitions } = await folderWith({
    [MEETINGS_FILE]: iconv.encode(`meetings: { x: { title: ${text} } }`, 'gbk'),
  }).load();
  expect(definitions.meetings.meetings.x.title).toBe(text);
});
