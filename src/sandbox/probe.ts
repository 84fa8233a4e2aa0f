import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../core/errors.js';
import { DEFAULT_SANDBOX } from '../core/settings/sandbox-settings.js';
import { headline } from '../core/text.js';
import { Scratch } from '../files/scratch.js';
import { Supervisor } from '../process/supervisor.js';
import { realPath, rulesFor } from './policy.js';
import { Sandbox } from './sandbox.js';

const SCRIPT = 'echo > written; echo > ../escaped; if read -r line < ../hidden/key; then exit 1; fi';
const NAMESPACES_HELP =
  'It needs user namespaces, which Ubuntu 24.04 and most containers refuse by default. See docs/sandbox.md in Swarm.';

/** Runs a script in a real sandbox. Returns null if it was confined, or else what is wrong and what to do. */
export async function probeSandbox(): Promise<string | null> {
  const scratch = new Scratch();
  try {
    const root = realPath(await scratch.path(''));
    const [cwd, hidden, caches] = [join(root, 'work'), join(root, 'hidden'), join(root, 'caches')];
    for (const folder of [cwd, hidden, caches]) mkdirSync(folder);
    writeFileSync(join(hidden, 'key'), 'key\n');
    const rules = [...rulesFor('read', [root]), ...rulesFor('write', [cwd]), ...rulesFor('hidden', [hidden])];
    const spec = { settings: DEFAULT_SANDBOX, cwd, checkout: root, rules, caches, swarmAddresses: [] };
    const exit = await Sandbox.use(spec, ({ confine }) =>
      new Supervisor('probe').run({
        ...{ command: ['/bin/sh', '-c', SCRIPT], cwd, confine },
        ...{ limits: { totalMs: 60_000 }, signal: new AbortController().signal, onOutput: () => undefined },
      }),
    );
    if (exit.how === 'not_started') {
      return [
        `A test program ${headline(exit.reason, 400)}.`,
        ...(process.platform === 'linux' ? [NAMESPACES_HELP] : []),
      ].join('\n');
    }
    const wasConfined = exit.how === 'exited' && exit.exitCode === 0 && !existsSync(join(root, 'escaped'));
    return wasConfined && existsSync(join(cwd, 'written'))
      ? null
      : 'The sandbox did not confine a test program as it should.';
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  } finally {
    await scratch.remove();
  }
}
