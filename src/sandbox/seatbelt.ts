// The sandbox on macOS. In a Seatbelt profile, the last rule that matches wins.
import { inOrder, type FileRule, type Policy } from './policy.js';

const DEVICES = '(regex #"^/dev/(null|zero|tty|ptmx|ttys[0-9]+|fd/[0-9]+|std(out|err)|dtracehelper)$")';
/** Apple's own tools write to the user's temporary and cache folders, whatever TMPDIR says. */
const APPLE_CACHES = '(regex #"^/private/var/folders/[^/]+/[^/]+/(T/xcrun_db|C/(mds|clang|com\\.apple\\.))")';

export function seatbeltProfile(policy: Policy): string {
  return [
    '(version 1)',
    '(allow default)',
    // Each of these would start a program outside the sandbox.
    '(deny appleevent-send lsopen job-creation)',
    '(deny signal)',
    '(allow signal (target same-sandbox))',
    '(deny file-write*)',
    `(allow file-write* ${DEVICES} ${APPLE_CACHES})`,
    ...inOrder(policy.rules).flatMap(fileRules),
    ...networkRules(policy),
  ].join('\n');
}

function fileRules(rule: FileRule): string[] {
  const path = `(subpath ${quoted(rule.path)})`;
  const readOnly = [`(allow file-read-data ${path})`, `(deny file-write* ${path})`];
  switch (rule.access) {
    case 'hidden':
      // The names of the folders stay visible, because programs look at each parent of the worktree.
      return [`(deny file-read-data file-write* ${path})`];
    case 'read':
      return readOnly;
    case 'write':
      // A program that saves a file often writes a temporary file or a lock beside it.
      return [`(allow file-read-data file-write* ${path} ${namesStartingWith(rule.path, '\\.([^/]*tmp[^/]*|lock)')})`];
    case 'settings': {
      const names = [...rule.scratch, ...rule.logins.map((name) => `${name}*`)]
        .map((name) => escaped(name).replaceAll('\\*', '[^/]*'))
        .join('|');
      return [...readOnly, `(allow file-write* ${namesStartingWith(`${rule.path}/`, `(${names})`)})`];
    }
  }
}

function networkRules({ network, rules, swarmPorts }: Policy): string[] {
  const writable = rules.filter(({ access }) => access === 'write').map(({ path }) => path);
  const sockets = network === 'listed' ? writable : [...writable, '/private/var/run/mDNSResponder'];
  return [
    '(deny network-outbound)',
    `(allow network-outbound (remote ip ${quoted(network === 'listed' ? 'localhost:*' : '*:*')}))`,
    ...sockets.map((path) => `(allow network-outbound (remote unix-socket (subpath ${quoted(path)})))`),
    ...swarmPorts.map((port) => `(deny network-outbound (remote ip "localhost:${port}"))`),
  ];
}

function namesStartingWith(path: string, rest: string): string {
  return `(regex ${quoted(`^${escaped(path)}${rest}(/|$)`)})`;
}

function escaped(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}
