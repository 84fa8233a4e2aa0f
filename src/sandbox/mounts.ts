// Turns a policy into the mounts of a Linux sandbox.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import picomatch from 'picomatch';
import { unique } from '../core/text.js';
import { isWithin } from '../files/walk.js';
import { inOrder, realPath, ruleAt, type FileRule, type SettingsFolder } from './policy.js';

/** `empty` is a new folder in memory, which programs may write to. */
export interface Mount {
  path: string;
  access: 'read' | 'write' | 'hidden' | 'empty';
  /** The folder that takes the place of `path`, if it is another one. */
  source?: string;
}

/** These hold the sockets of Docker, systemd and the desktop, each of which would run a command outside. */
const RUNTIME_FOLDERS = ['/run', '/var/run', '/mnt/wslg'];
/** NixOS keeps its programs here. The others are needed to look up names when the network is shared. */
const NEEDED_IN_RUN = ['current-system', 'booted-system', 'systemd/resolve/stub-resolv.conf', 'resolvconf/resolv.conf'];

interface Launch {
  /** The command, and the values of its variables. */
  mentioned: readonly string[];
  home: string;
  /** Returns a new folder that holds copies of the folder's logins. */
  copyLogins: (folder: SettingsFolder) => string;
}

export function mountsFor(rules: readonly FileRule[], { mentioned, home, copyLogins }: Launch): Mount[] {
  const temporary = unique(['/tmp', '/var/tmp', tmpdir()].filter(existsSync).map(realPath));
  const mounts: Mount[] = [
    ...temporary.map((path): Mount => ({ path, access: 'empty' })),
    ...RUNTIME_FOLDERS.map((path): Mount => ({ path: realPath(path), access: 'hidden' })),
    ...NEEDED_IN_RUN.map((name): Mount => ({ path: join('/run', name), access: 'read' })),
    ...entriesNamedIn(mentioned, temporary).map((path): Mount => ({ path, access: 'read' })),
    ...rules.flatMap((rule) => (rule.access === 'settings' ? settingsMounts(rule, copyLogins) : [])),
    ...rules.flatMap(({ path, access }): Mount[] => (access === 'settings' ? [] : [{ path, access }])),
  ].filter(({ path }) => existsSync(path));
  const last = new Map(mounts.map((mount) => [mount.path, mount]));

  // A read-only mount does not stop a connection to a socket. Those in temporary folders come and go too fast to cover.
  const isExposed = (path: string) =>
    (isWithin(home, path) || !temporary.some((folder) => isWithin(folder, path))) &&
    !last.has(path) &&
    (ruleAt([...last.values()], path)?.access ?? 'read') === 'read';
  const sockets = listeningSockets().filter(isExposed);
  return inOrder([...last.values(), ...sockets.map((path): Mount => ({ path, access: 'hidden' }))]);
}

/** A script or a tool may be in a temporary folder. It stays readable if the command or its environment names it. */
function entriesNamedIn(texts: readonly string[], folders: readonly string[]): string[] {
  const paths = texts.flatMap((text) => [text, ...(text.match(/\/[^\s:;,'"=<>|&()]+/g) ?? [])]);
  return unique(
    folders.flatMap((folder) =>
      paths
        .filter((path) => path.startsWith(`${folder}/`))
        .map((path) => join(folder, path.slice(folder.length + 1).split('/')[0] ?? ''))
        .filter((path) => path.startsWith(`${folder}/`) && existsSync(path) && !isSocket(path)),
    ),
  );
}

function settingsMounts(folder: SettingsFolder, copyLogins: Launch['copyLogins']): Mount[] {
  const { path, scratch, logins } = folder;
  const isScratch = picomatch([...scratch, ...logins], { dot: true });
  const entries = existsSync(path) ? readdirSync(path).filter((name) => !isScratch(name)) : [];
  return [
    logins.length > 0 ? { path, access: 'write', source: copyLogins(folder) } : { path, access: 'empty' },
    ...entries.flatMap((name): Mount[] =>
      isSocket(join(path, name)) ? [] : [{ path: join(path, name), access: 'read' }],
    ),
  ];
}

function listeningSockets(): string[] {
  const table = existsSync('/proc/net/unix') ? readFileSync('/proc/net/unix', 'utf8') : '';
  return unique(table.match(/(?<= )\/.*/g) ?? [])
    .filter(isSocket)
    .map(realPath);
}

function isSocket(path: string): boolean {
  return existsSync(path) && statSync(path, { throwIfNoEntry: false })?.isSocket() === true;
}
