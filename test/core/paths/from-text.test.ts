import { expect, test } from 'vitest';
import { FileIndex, pathsFromText } from '../../../src/core/paths/from-text.js';

const index = new FileIndex([
  'src/main.py',
  'src/auth/login.ts',
  'test',
  'Makefile',
  '文档/使用 说明.md',
  'lib/main.py',
]);

test.for([
  ['修改src/main.py修复登录bug', ['src/main.py']],
  ['请更新“src/main.py”和lib/main.py。', ['src/main.py', 'lib/main.py']],
  ['更新文档/使用 说明.md里的例子', ['文档/使用 说明.md']],
  ['新建docs/设计.md', ['docs/设计.md']],
  ['Fix src/main.py.', ['src/main.py']],
  ['Fix `src/main.py:42`, then **./lib/main.py**', ['src/main.py', 'lib/main.py']],
  ['Fix src\\auth\\login.ts', ['src/auth/login.ts']],
  ['Tidy login.ts and the Makefile', ['src/auth/login.ts', 'Makefile']],
  ['Tidy main.py', ['src/main.py', 'lib/main.py']],
  ['Create notes.md', ['notes.md']],
  ['Move src/auth to api/', ['src/auth', 'api']],
  ['Reformat *.css and src/**/*.ts', ['**/*.css', 'src/**/*.ts']],
])('%s', ([text, paths]) => {
  expect(pathsFromText(text, index)).toEqual(paths);
});

test.for([
  'Make it faster',
  'Add a test and/or docs, e.g. for Node.js 20.1',
  'See https://example.com/src/main.py or ask team@example.md',
  'Copy /etc/hosts.txt and ../other/a.ts',
])('"%s" names no path, so it leases the whole repository', (text) => {
  expect(pathsFromText(text, index)).toEqual(['**']);
});
