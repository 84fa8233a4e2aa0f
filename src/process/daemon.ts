import { open } from 'node:fs/promises';
import { execa, type Options } from 'execa';
import { WITHOUT_SERVICE_TAG } from './tags.js';
import { identify, type ProcessIdentity } from './terminate.js';

interface DaemonOptions {
  cwd: string;
  log: string;
  env?: Record<string, string | undefined>;
}

/** Starts a process that outlives this process and its terminal. `identity` is undefined if the start failed. */
export async function spawnDaemon(
  program: string,
  args: readonly string[],
  { cwd, log, env }: DaemonOptions,
): Promise<{ identity: ProcessIdentity | undefined; exited: Promise<unknown> }> {
  const file = await open(log, 'a', 0o600);
  try {
    // execa passes on any descriptor, though its types allow only the first few.
    const stdio = ['ignore', file.fd, file.fd] as unknown as Options['stdio'];
    const child = execa(program, args, {
      cwd,
      env: { ...env, ...WITHOUT_SERVICE_TAG },
      stdio,
      detached: true,
      reject: false,
    });
    child.unref();
    return { identity: identify(child.pid), exited: child };
  } finally {
    await file.close();
  }
}
