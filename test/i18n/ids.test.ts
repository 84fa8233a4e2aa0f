import fc from 'fast-check';
import { expect, test } from 'vitest';
import { asciiWords } from '../../src/client/submit/id-words.js';
import { runId } from '../../src/core/ids.js';

const idOf = async (title: string) => runId(await asciiWords(title), 'k3f9');

test.for([
  ['添加登录限流', 'tianjia-denglu-xianliu-k3f9'],
  ['请帮我添加一个登录页面', 'tianjia-denglu-yemian-k3f9'],
  ['修改src/main.py修复登录bug', 'xiugai-main-xiufu-k3f9'],
  ['重构银行模块', 'chonggou-yinhang-mokuai-k3f9'],
  ['升级ＡＰＩ', 'shengji-api-k3f9'],
  ['Améliorer la sécurité', 'ameliorer-la-securite-k3f9'],
  ['Größe ändern', 'grosse-andern-k3f9'],
  ['Fix src/main.py', 'fix-src-main-k3f9'],
  ['🎉', 'run-k3f9'],
])('%s gets the id %s', async ([title, id]) => {
  expect(await idOf(title)).toBe(id);
});

test('any title gets an id in plain ASCII', async () => {
  const title = fc.string({ unit: 'grapheme' }).map((text) => `改${text}`);
  await fc.assert(fc.asyncProperty(title, async (text) => /^([a-z0-9]{1,12}-){1,3}k3f9$/.test(await idOf(text))));
});
