import { expect, test } from 'vitest';
import { fromDirectory, withRelativePaths } from '../../../src/core/paths/checkout-paths.js';
import { NamedPaths } from '../../../src/core/paths/named.js';

test.for([
  ['at f (/home/user/my shop/src/a.js:3:1)', 'at f (src/a.js:3:1)'],
  ['file:///home/user/my%20shop/src/a.js:9', 'src/a.js:9'],
  ['File "/home/user/my shop/a.py", line 2', 'File "a.py", line 2'],
  ['Run it in /home/user/my shop, please', 'Run it in ., please'],
  ['修改/home/user/my shop/a.py', '修改a.py'],
  ['/home/user/my shop-old/a.js /home/user/my shop.git', '/home/user/my shop-old/a.js /home/user/my shop.git'],
  ['/backup/home/user/my shop/a.js', '/backup/home/user/my shop/a.js'],
])('%s reaches an agent as %s', ([text, expected]) => {
  expect(withRelativePaths(text, ['/home/user/my shop'])).toBe(expected);
});

const FILES = ['src/main.js', 'web/src/main.js', 'api/server.js', 'README.md'];
const exists = (path) => FILES.some((file) => file === path || file.startsWith(`${path}/`));

test.for([
  ['src/main.js', 'web/src/main.js'],
  ['src/**', 'web/src/**'],
  ['new.js', 'web/new.js'],
  ['README.md', 'README.md'],
  ['./README.md', 'web/README.md'],
  ['web/src/new.js', 'web/src/new.js'],
  ['../api/server.js', 'api/server.js'],
  ['../../outside', '../outside'],
  ['/etc/hosts', '/etc/hosts'],
])('in the folder web, %s means %s', ([path, expected]) => {
  expect(fromDirectory(path, 'web', exists)).toBe(expected);
});

test.for([
  ['Write `web/lib/api.js`.', true],
  ['Write ./lib/api.js', true],
  ['Write web/lib/api.json', false],
  ['Write other/lib/api.js', false],
  ['Write web/lib/api.js.map', false],
])('in the folder web, "%s" mentions web/lib/api.js: %s', ([text, expected]) => {
  expect(new NamedPaths({ declared: [], text, directory: 'web' }).mentions('web/lib/api.js')).toBe(expected);
});
