// The working folders of other processes, on a system without /proc.
import { existsSync } from 'node:fs';
import { execaSync } from 'execa';

/** On macOS, a PATH need not contain /usr/sbin. */
const LSOF = existsSync('/usr/sbin/lsof') ? '/usr/sbin/lsof' : 'lsof';
const TIMEOUT_MS = 5000;

/** Returns those of `pids` that work in `folder` or below it. `folder` must be a real path. */
export function pidsWorkingIn(folder: string, pids: readonly number[]): number[] {
  if (pids.length === 0) return [];
  const args = ['-w', '-n', '-P', '-a', '-d', 'cwd', '-p', pids.join(','), '-F', 'pn'];
  const { stdout } = execaSync(LSOF, args, { env: { LC_ALL: 'C' }, reject: false, timeout: TIMEOUT_MS });
  // There is no output at all if the program is missing.
  const listed = ((stdout as string | undefined) ?? '').matchAll(/^p(\d+)\n(?:fcwd\n)?n(.*)$/gm);
  return [...listed].flatMap(([, pid, path = '']) =>
    `${unescape(path)}/`.startsWith(`${folder}/`) ? Number(pid) : [],
  );
}

/** In the C locale, `lsof` prints each byte outside ASCII as `\xNN`. */
function unescape(path: string): string {
  return path.replace(/(?:\\x[\da-f]{2})+/g, (bytes) => Buffer.from(bytes.replaceAll('\\x', ''), 'hex').toString());
}
