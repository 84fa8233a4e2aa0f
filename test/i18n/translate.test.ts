import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { localizedManifest } from '../../src/i18n/manifest.js';
import { translate, translateDurations, translateSummary } from '../../src/i18n/translate.js';
import { CHECKOUT } from '../support/repository.js';

test.for([
  ['landed as 1a2b3c4', '已合入，提交为 1a2b3c4'],
  ['Waiting for a person to approve the plan', '正在等待有人批准计划'],
  ['the plan has 7 tasks: a, b, review and 4 more', '计划包含 7 个任务：a, b, review 及另外 4 项'],
  ['Waiting for the review of a, b in round 1', '正在等待第 1 轮中 a, b 的评审'],
  ['budget: the run has no agent "b"', 'budget：本次运行没有 Agent“b”'],
  ["$0.23 and 1 minute of agents' time", '$0.23 和 1 分钟的 Agent 工作时间'],
  ['codex-001 exited with code 3', 'codex-001 以退出码 3 退出'],
  ['check `npm test` exited with code 1', '检查 `npm test` 以退出码 1 退出'],
  ['round 2: no chair answered: a was interrupted', '第 2 轮：没有主持人回应：a 被中断'],
  ['an agent: a is busy with x, b is at its budget', '可用的 Agent：a 正忙于 x，b 的预算已用完'],
  ['$0.16 (1,200 tokens in, 30 out)', '$0.16（输入 1,200 个 token，输出 30 个）'],
  [
    'p.yaml:3:5: tasks[0].agent: unknown agent "fixr"; did you mean "fixer"?\np.yaml:4:1: id: must not be empty',
    'p.yaml:3:5: tasks[0].agent: 未知的 Agent“fixr”；你是想写“fixer”吗？\np.yaml:4:1: id: 不能为空',
  ],
  [
    'It takes 4 turns, plus any repairs. Judging by 2 earlier tasks, that is about $0.50.',
    '需要 4 次调用，修复另计。根据之前的 2 个任务估算，大约是 $0.50。',
  ],
  [
    'Nothing was started. .doc/swarm.yaml has not been confirmed in its current form:\n- a check runs "make"\n- a hook runs "say"\nIf you trust that, add --yes.',
    '没有启动任何运行。.doc/swarm.yaml 的当前内容尚未确认：\n- 检查会运行 "make"\n- 钩子会运行 "say"\n如果你信任这些内容，请加上 --yes。',
  ],
])('%s', ([english, chinese]) => {
  expect(translate(english, 'zh')).toBe(chinese);
  expect(translate(english, 'en')).toBe(english);
});

test.for([
  ['ana says: the plan', 'ana 说：the plan'],
  ['a starts: must not be empty; did you mean "x"?', 'a 开始工作：must not be empty; did you mean "x"?'],
  ['a proposes: {2} and $&', 'a 提议：{2} and $&'],
  ['a exited with code 1\nFAIL sum\nexpected 1, got 2', 'a 以退出码 1 退出\nFAIL sum\nexpected 1, got 2'],
  ['check `t` exited with code 1\nexpected 1, got 2', '检查 `t` 以退出码 1 退出\nexpected 1, got 2'],
  ['Please look at the plan', 'Please look at the plan'],
  ['constructor', 'constructor'],
])("other people's words are kept in %j", ([english, chinese]) => {
  expect(translate(english, 'zh')).toBe(chinese);
});

test("only Swarm's sentences in a summary are translated", () => {
  const texts = ['must not be empty', '"Add it" did not land: a was interrupted', '“加”未合入：a was interrupted'];
  const [{ items }] = translateSummary(
    [{ kind: 'not_done', items: texts.map((text) => ({ task: null, text })) }],
    'zh',
  );
  expect(items.map(({ text }) => text)).toEqual([
    'must not be empty',
    '“Add it”未合入：a 被中断',
    '“加”未合入：a 被中断',
  ]);
});

test('durations get Chinese units', () => {
  expect(translateDurations('2m 10.5s', 'zh')).toBe('2 分 10.5 秒');
});

test('text without English comes back as it is', () => {
  const text = fc.string({ unit: fc.constantFrom(...'中文 .;:\n-{}1') });
  fc.assert(fc.property(text, (given) => translate(given, 'zh') === given));
});

test.for(['a: ', 'a; ', 'round 1: ', 'expected ', '" ', 'x', ' and ', 'the plan\n', 'a:'])(
  'a megabyte of %j is not searched again and again',
  (piece) => {
    const started = performance.now();
    expect(translate(`${piece.repeat(1e6 / piece.length)}the end`, 'zh')).toMatch(/the end$/);
    expect(performance.now() - started).toBeLessThan(5000);
  },
);

test("each text of the extension's manifest has a key, which both languages define", () => {
  const manifest = JSON.parse(readFileSync(join(CHECKOUT, 'src/vscode/manifest.json'), 'utf8'));
  const files = localizedManifest(manifest);
  const shownWith = (file) =>
    JSON.parse(JSON.stringify(files['package.json']), (_, value) =>
      /^%\w+%$/.test(value) ? files[file][value.slice(1, -1)] : value,
    );
  expect(shownWith('package.nls.json')).toEqual(manifest);
  expect(shownWith('package.nls.zh-cn.json')).toMatchObject({
    name: 'swarm',
    contributes: { commands: expect.arrayContaining([expect.objectContaining({ title: '提交请求' })]) },
  });
});
