import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sandboxCause } from '../../src/sandbox/diagnosis.js';
import { scratchFolder } from '../support/repository.js';

const [home, worktree, hidden] = [scratchFolder(), scratchFolder(), scratchFolder()];
writeFileSync(join(hidden, 'key'), '');
const evidence = {
  policy: { ports: [], swarmPorts: [] },
  files: [
    { path: worktree, access: 'write' },
    { path: hidden, access: 'hidden' },
  ],
  refusals: [{ host: 'updates.test', port: 443, advice: 'Add it to `sandbox.network`.' }],
  hasOwnNetwork: true,
};

test.for([
  [`OSError: [Errno 30] Read-only file system: '${home}/.tool/state'`, 'sandbox.write'],
  [`touch: ${home}/x: Operation not permitted`, 'sandbox.write'],
  [`Error: ENOENT: no such file or directory, open '${hidden}/key'`, 'sandbox.read'],
  ['npm error 403 Forbidden - GET https://updates.test/x', 'sandbox.network'],
  ['curl: (56) CONNECT tunnel failed, response 403', 'sandbox.network'],
  ['Error: getaddrinfo EAI_AGAIN db.test', 'sandbox.share_network'],
])('%s is blamed on %s', async ([output, setting]) => {
  expect(await sandboxCause(output, evidence)).toContain(`\`${setting}\``);
});

test.for([
  'AssertionError: expected 403 to be 200',
  'FAIL proxy.test.js',
  `Error: ENOENT: no such file or directory, open '${hidden}/never-there'`,
  `chown: ${worktree}/file: Operation not permitted`,
  'Error: connect ECONNREFUSED 127.0.0.1:9871',
])('%s is left to the agent', async (output) => {
  expect(await sandboxCause(output, evidence)).toBeNull();
});
