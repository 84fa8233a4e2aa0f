// No Mac has run this profile. A stand-in for `sandbox-exec` shows how Swarm starts it, and what it does with a refusal.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { probeSandbox } from '../../src/sandbox/probe.js';
import { seatbeltProfile } from '../../src/sandbox/seatbelt.js';
import { scratchFolder } from '../support/repository.js';
import { withEnvironment } from '../support/turns.js';

function onMacWith(script: string) {
  const bin = scratchFolder();
  writeFileSync(join(bin, 'sandbox-exec'), `#!/bin/sh\n${script}`, { mode: 0o755 });
  withEnvironment({ PATH: `${bin}:${process.env.PATH}` });
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  onTestFinished(() => platform.mockRestore());
}

test('the probe does not trust a sandbox that starts but confines nothing', async () => {
  const profile = join(scratchFolder(), 'profile');
  onMacWith(`test "$1" = -p && echo "$2" > ${profile} && shift 2 && exec "$@"`);
  expect(await probeSandbox()).toBe('The sandbox did not confine a test program as it should.');
  expect(readFileSync(profile, 'utf8')).toMatch(/^\(version 1\)/);
});

test('a profile that macOS refuses is reported with its reason', async () => {
  onMacWith('echo "sandbox-exec: sandbox_apply: Operation not permitted" >&2; exit 71');
  expect(await probeSandbox()).toContain('sandbox_apply: Operation not permitted');
});

test('the rule for a worktree follows the rule that hides its folder, and paths are quoted', () => {
  const rules = [
    { path: '/state/a "b"/work-1', access: 'write' },
    { path: '/state', access: 'hidden' },
  ];
  const lines = seatbeltProfile({ cwd: '', rules, network: 'listed', ports: [], swarmPorts: [7233] }).split('\n');
  const hides = lines.indexOf('(deny file-read-data file-write* (subpath "/state"))');
  expect(lines[hides + 1]).toContain('(allow file-read-data file-write* (subpath "/state/a \\"b\\"/work-1")');
  expect(lines).toContain('(allow network-outbound (remote ip "localhost:*"))');
  expect(lines.at(-1)).toBe('(deny network-outbound (remote ip "localhost:7233"))');
});
