// Tests Swarm as npm installs it, outside the checkout. scripts/install-copies.js makes the copies.
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { CHECKOUT, scratchFolder } from '../support/repository.js';

const COPIES = {
  tarball: { bin: 'global/bin', home: 'global/lib' },
  git: { bin: 'project/node_modules/.bin', home: 'project' },
};
const pathOf = (copy, part) => join(process.env.SWARM_TEST_COPIES, COPIES[copy][part]);
const packageOf = (copy) => join(pathOf(copy, 'home'), 'node_modules/swarm');
const NODES = {
  20: process.execPath,
  22: join(CHECKOUT, 'test/real/tools/node_modules/.bin/node'),
  24: join(CHECKOUT, 'test/real/code-server/node_modules/.bin/node'),
};
/** The tests run as root in their own user namespace. They can drop root only by entering another namespace. */
const WITHOUT_ROOT =
  process.getuid() === 0 ? ['/usr/bin/unshare', '--user', '--map-user=1000', '--map-group=1000'] : [];

test.for([
  ['tarball', 20],
  ['git', 22],
  ['tarball', 24],
])(
  'Swarm installed from a %s, on Node %i, runs the demo and serves the web app for a non-root user',
  async ([copy, version]) => {
    const bin = scratchFolder('bin');
    symlinkSync(NODES[version], join(bin, 'node'));
    const env = { HOME: scratchFolder('home'), PATH: `${bin}:${pathOf(copy, 'bin')}:${process.env.PATH}` };
    const run = async (...command) => {
      const [program, ...args] = [...WITHOUT_ROOT, ...command];
      return (await execa(program, args, { env, cwd: env.HOME })).stdout;
    };
    await execa('chmod', ['-R', 'a-w', packageOf(copy)]);
    onTestFinished(async () => void (await execa('chmod', ['-R', 'u+w', packageOf(copy)])));
    const [uid, major] = JSON.parse(
      await run('node', '-p', 'JSON.stringify([process.getuid(), parseInt(process.versions.node)])'),
    );
    expect([uid === 0, major]).toEqual([false, version === 20 ? parseInt(process.versions.node) : version]);

    const { status, tasks, repository } = JSON.parse(await run('swarm', 'demo', '--json'));
    expect([status, tasks.length]).toEqual(['completed', 4]);
    const { url, token } = JSON.parse(await run('swarm', '-C', repository, 'ui', '--json'));
    try {
      const script = /src="(.+\.js)"/.exec(await (await fetch(url)).text())[1];
      expect((await fetch(url + script)).status).toBe(200);
      expect((await fetch(`${url}/api/openapi.json`, { headers: { authorization: `Bearer ${token}` } })).status).toBe(
        200,
      );
    } finally {
      await run('swarm', '-C', repository, 'down');
    }
  },
);

test.for(['tarball', 'git'])(
  'the %s package has its notices, schemas and examples, and depends only on the packages that it loads',
  (copy) => {
    const folder = packageOf(copy);
    const inFolder = (name) => readdirSync(join(folder, name), { recursive: true, encoding: 'utf8' });
    expect(readdirSync(folder)).toEqual(expect.arrayContaining(['LICENSE', 'THIRD-PARTY-NOTICES.md', 'docs']));
    expect(inFolder('examples')).toContain('api/request-and-follow.js');
    const notices = ['bin/THIRD-PARTY-NOTICES.md', 'web/THIRD-PARTY-NOTICES.md', 'workflow-bundle.NOTICES.md'];
    expect(inFolder('dist')).toEqual(expect.arrayContaining([...notices, 'schemas/swarm.json']));

    const code = inFolder('dist').filter((file) => /^(bin|src)\/.*\.js$/.test(file));
    const loaded = code.flatMap((file) => {
      const text = readFileSync(join(folder, 'dist', file), 'utf8');
      return (
        text.match(
          /(?<=^import (?:[^;]* from )?['"]|[ ([]import\(['"]|(?:import\.meta\.url|__require\(\))\)\(['"])(?:@[\w-]+\/)?\w[\w.:-]*/gm,
        ) ?? []
      );
    });
    const packages = new Set(
      loaded.filter((name) => name !== 'swarm' && !name.startsWith('node:') && !builtinModules.includes(name)),
    );
    expect([...packages].sort()).toEqual(
      Object.keys(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).dependencies),
    );
  },
);

test('a program that imports the package passes the type check and runs', async () => {
  const folder = pathOf('tarball', 'home');
  const program = `
    import { SwarmClient, type RunView } from 'swarm';
    import type * as adapter from 'swarm/adapter';
    import { createApiClient } from 'swarm/api';
    const api = createApiClient({ url: '', token: '' });
    export const later = (): Promise<RunView> => api.status({ run: 'last' });
    // @ts-expect-error -- a run must be named
    export const wrong = () => api.pause({});
    console.log(typeof SwarmClient.open);`;
  writeFileSync(join(folder, 'program.mts'), program);
  const types = ['--types', 'node', '--typeRoots', join(CHECKOUT, 'node_modules/@types')];
  await execa(
    'node',
    [
      join(CHECKOUT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      ...types,
      'program.mts',
    ],
    { cwd: folder },
  );
  expect((await execa('node', ['program.mjs'], { cwd: folder })).stdout).toBe('function');
});
