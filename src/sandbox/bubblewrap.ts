// The sandbox on Linux.
import { statSync } from 'node:fs';
import { packagePath } from '../files/package-path.js';
import type { Mount } from './mounts.js';
import type { Policy } from './policy.js';

const LISTENER = packagePath('dist/src/sandbox/listen-main.js');

/**
 * Runs the listener with the IPC channel, and then the program without it. The listener gets none of the user's
 * variables, because some of them slow Node down or load code into it.
 */
const START = `/usr/bin/env -i NODE_CHANNEL_FD=3 "$1" "$2" $3 </dev/null || exit
shift 3
unset NODE_CHANNEL_FD NODE_CHANNEL_SERIALIZATION_MODE
exec "$@" 3<&-`;

/** Each sandbox has a loopback of its own, so all can use the same port for their proxy. */
export function proxyPortFor({ ports }: Pick<Policy, 'ports'>): number {
  let port = 9873;
  while (ports.includes(port)) port++;
  return port;
}

/** The arguments of `bwrap` that come before the program. */
export function bubblewrapArguments(policy: Policy, mounts: readonly Mount[]): string[] {
  const isShared = policy.network === 'shared';
  const hiddenFolders = mounts.filter(({ path, access }) => access === 'hidden' && isFolder(path));
  const ports = isShared ? [] : [proxyPortFor(policy), ...policy.ports];
  return [
    ...['--unshare-user', '--unshare-pid', '--unshare-ipc', ...(isShared ? [] : ['--unshare-net'])],
    // The supervisor has already started a new session, so no terminal is within reach.
    ...['--cap-drop', 'ALL', '--die-with-parent'],
    ...['--ro-bind', '/', '/', '--dev', '/dev', '--proc', '/proc'],
    ...mounts.flatMap(mountArguments),
    ...hiddenFolders.flatMap(({ path }) => ['--remount-ro', path]),
    ...['--chdir', policy.cwd, '--'],
    ...['/bin/sh', '-c', START, 'sandbox', process.execPath, LISTENER, ports.join(' ')],
  ];
}

function mountArguments({ path, access, source = path }: Mount): string[] {
  switch (access) {
    case 'read':
      return ['--ro-bind-try', path, path];
    case 'write':
      return ['--bind-try', source, path];
    case 'empty':
      return ['--tmpfs', path];
    case 'hidden':
      return isFolder(path) ? ['--tmpfs', path] : ['--ro-bind', '/dev/null', path];
  }
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}
