// Tests the CLI in Chinese, and in terminals of several widths.
import stringWidth from 'string-width';
import { describe, expect } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { test } from '../support/project.js';
import { Terminal } from '../support/terminal.js';

const CHINESE = { env: { LANG: 'zh_CN.UTF-8' } };

test.for([
  ['auto', { LANG: 'zh_CN.UTF-8' }, '用法：'],
  ['auto', { LANG: 'zh_CN.UTF-8', LC_ALL: 'C' }, 'Usage:'],
  ['auto', { LANG: 'en_US.UTF-8', LC_MESSAGES: 'zh_TW' }, '用法：'],
  ['auto', { LANG: '', LANGUAGE: 'zh_CN:en' }, '用法：'],
  ['zh', { LC_ALL: 'en_US.UTF-8' }, '用法：'],
  ['en', { LC_ALL: 'zh_CN.UTF-8' }, 'Usage:'],
])('with the setting %j and %j, the help starts with %j', async ([language, env, title], { project, repository }) => {
  project.configure({ language });
  repository.write('src/a.txt', '');
  const { stdout } = await repository.swarm(['-C', `${repository.root}/src`, '--help'], { env, cwd: '/' });
  expect(stdout.split(/ ?swarm/)[0]).toBe(title);
});

test('every description in the help is in Chinese', async ({ project, repository }) => {
  project.configure({ language: 'zh' });
  const { stdout } = await repository.swarm(['--help']);
  const rows = stdout.split('\n').filter((line) => /^ {2}\S.* {2}\S/.test(line));
  expect(rows.length).toBeGreaterThan(createProgram().commands.length);
  expect(rows.filter((row) => !/\p{Script=Han}/u.test(row))).toEqual([]);
  expect((await repository.swarm(['logs', '--help'])).stdout).toContain('运行（默认："last"）');
});

test('errors are in Chinese, and their JSON and exit codes do not change', async ({ project, repository }) => {
  expect(await repository.swarm(['stauts'], CHINESE)).toMatchObject({
    exitCode: 2,
    stderr: '错误：未知的命令“stauts”\n（你是想用 status 吗？）\n加上 --help 可查看用法。',
  });
  const { exitCode, stderr, stdout } = await repository.swarm(['status', 'nope', '--json'], CHINESE);
  expect([exitCode, stderr]).toEqual([2, '错误：此仓库中没有运行“nope”。`swarm status` 可列出所有运行。']);
  expect(stdout).toBe((await repository.swarm(['status', 'nope', '--json'])).stdout);

  project.configure({ language: 'zh', chekcs: [] });
  expect((await repository.swarm(['submit', 'x'])).stderr).toMatch(
    /^错误：\.doc\/swarm.yaml:1:\d+: chekcs: 未知的键“chekcs”；你是想写“checks”吗？$/,
  );
});

test('a Chinese request gets a telling id, and each viewer reads its run in their language', async ({
  project,
  stage,
  repository,
}) => {
  project.configure({ checks: ['echo expected 1, got 2; exit 1'], limits: { attempts: 1 } });
  stage.script('main', 'echo > a.txt; echo "Not done: must not be empty"');
  const { exitCode, stdout, stderr } = await repository.swarm(
    ['submit', '添加登录限流', '--agent', 'a', '-y'],
    CHINESE,
  );
  const run = await project.client.status('last');

  expect([exitCode, run.status]).toEqual([1, 'failed']);
  expect(run.run).toMatch(/^tianjia-denglu-xianliu-\w{4}$/);
  expect(stderr).toContain('任务: a 开始工作：添加登录限流');
  expect(stdout).toContain(`✗ 失败: ${run.run}，1 个任务中有 0 个已合入 ${project.team}`);
  const reason = '检查 `echo expected 1, got 2; exit 1` 以退出码 1 退出';
  for (const text of [reason, '│ expected 1, got 2', '- must not be empty']) expect(stdout).toContain(text);
  expect(repository.read(run.report)).toContain(`“添加登录限流”未合入：${reason}`);
  expect(repository.read(run.report)).not.toMatch(/did not land|exited with/);

  expect(run.error).toBe('the task did not land');
  expect((await repository.swarm(['logs'])).stdout).toContain('task: a starts: 添加登录限流');
});

describe.for(['en', 'zh'])('in %s', (language) => {
  test('output fits terminals of 40, 60 and 100 columns, with whole words and commands', async ({
    project,
    repository,
  }) => {
    project.configure({ language });
    const prompt = 'Limit the attempts to sign in, 每个账号每分钟最多五次，超过之后返回错误';
    const { run } = await project.run({ id: 'limit', prompt });
    const wordsIn = (text) => text.match(/[a-z]{2,}|\p{Script=Han}/giu);

    for (const args of [['submit', '--help'], ['status', run], ['revise']]) {
      const piped = await repository.swarm(args);
      for (const columns of [40, 60, 100]) {
        const shown = await new Terminal(repository, args, { columns }).finalText();
        const tooWide = shown.split('\n').filter((line) => stringWidth(line) > columns && !/swarm|\.doc\//.test(line));
        expect(tooWide).toEqual([]);
        expect(wordsIn(shown)).toEqual(wordsIn(piped.stdout + piped.stderr));
        for (const command of piped.stdout.match(/(?<= {2})swarm( \S+)+/g) ?? []) expect(shown).toContain(command);
      }
    }
  });
});
