// Makes Linux show its processes as macOS does: only through `ps` and `lsof`, and with no environment for system programs.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import which from 'which';
import { scratchFolder } from './repository.js';

const HIDE_PROC = `const fs = require('node:fs');
const { existsSync } = fs;
fs.existsSync = (path) => !String(path).startsWith('/proc/') && existsSync(path);
require('node:module').syncBuiltinESMExports();`;

const LSOF = `#!/usr/bin/env node
for (const pid of process.argv[process.argv.indexOf('-p') + 1].split(',')) {
  try {
    const path = require('node:fs').readlinkSync('/proc/' + pid + '/cwd', 'latin1');
    const escaped = path.replace(/[\\x80-\\xff]/g, (byte) => '\\\\x' + byte.charCodeAt(0).toString(16));
    console.log('p' + pid + '\\nfcwd\\nn' + escaped);
  } catch {}
}`;

/** On a Mac, the stand-in for `ps` only counts the calls. */
export function likeMacOs() {
  const bin = scratchFolder('macos');
  const [ps, calls] = [which.sync('ps'), join(bin, 'calls')];
  const hasProc = existsSync('/proc/self/stat');
  const filtered = `if [ "$1" = e ]; then '${ps}' "$@" | grep -vE '^ *[0-9]+ (/[^ ]*/)?(sh|bash|sleep) '
    else '${ps}' "$@" | sed -E 's/^( *[0-9]+) +${adopterOfOrphans(ps)} /\\1 1 /'; fi`;
  writeFileSync(calls, '');
  writeFileSync(join(bin, 'ps'), `#!/bin/sh\necho >>'${calls}'\n${hasProc ? filtered : `exec '${ps}' "$@"`}\n`, {
    mode: 0o755,
  });
  writeFileSync(join(bin, 'lsof'), LSOF, { mode: 0o755 });
  writeFileSync(join(bin, 'hide-proc.cjs'), HIDE_PROC);
  return {
    env: { PATH: `${bin}:${process.env.PATH}`, NODE_OPTIONS: `--require "${join(bin, 'hide-proc.cjs')}"` },
    psCalls: () => readFileSync(calls).length,
  };
}

/** On macOS this is always process 1. */
function adopterOfOrphans(ps: string) {
  const orphan = execaSync('sh', ['-c', 'sleep 1000 >/dev/null 2>&1 & echo $!']).stdout;
  const parent = execaSync(ps, ['-o', 'ppid=', '-p', orphan]).stdout.trim();
  process.kill(Number(orphan));
  return parent;
}
