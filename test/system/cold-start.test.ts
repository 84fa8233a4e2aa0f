import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { StateFolder } from '../../src/state/state-folder.js';
import { newProject } from '../support/project.js';
import { scratchFolder } from '../support/repository.js';

const PANIC = 'panic: listen tcp: bind: address already in use service=worker';
const ANSWERS_THEN_PANICS = `exec node -e '
  const port = process.argv[process.argv.indexOf("--port") + 1];
  require("net").createServer(() => { console.error("${PANIC}"); process.exit(2); }).listen(port, "127.0.0.1");
' "$@"`;
// It is frozen once the service has connected, and killed once the command is about to start its run.
const DIES_UNDER_THE_COMMAND = `(
  until grep -qs '"Started"' service.log; do sleep 0.01; done; kill -STOP $
  until [ -e runs/*/settings.json ]; do sleep 0.01; done; kill -KILL $
) &`;

/** The environment for a Temporal that first runs `script`, in the state folder. */
function temporalThat(script: string) {
  const path = join(scratchFolder(), 'temporal');
  writeFileSync(path, `#!/bin/sh\n${script}\nexec '${process.env.SWARM_TEMPORAL_BIN}' "$@"\n`, { mode: 0o755 });
  return { SWARM_TEMPORAL_BIN: path };
}

test.for([
  ['before the service has connected', ANSWERS_THEN_PANICS],
  ['as the command starts its run', DIES_UNDER_THE_COMMAND],
])('a command succeeds although Temporal dies %s', async ([, fault]) => {
  const project = await newProject();
  const env = temporalThat(`if [ ! -e "$0.failed" ]; then touch "$0.failed"\n${fault}\nfi`);
  const args = ['submit', '--plan', project.plan('job'), '--yes'];

  expect(await project.repository.swarm(args, { env })).toMatchObject({ exitCode: 0 });
  expect(existsSync(`${env.SWARM_TEMPORAL_BIN}.failed`)).toBe(true);
  expect(await project.client.runs()).toHaveLength(1);
  expect(await project.landed()).toEqual(['job']);
});

test('a Temporal that dies at every start is reported with its own output', async () => {
  const { repository } = await newProject();
  const { exitCode, stderr } = await repository.swarm(['up', '--yes'], { env: temporalThat(ANSWERS_THEN_PANICS) });

  expect({ exitCode, stderr }).toEqual({ exitCode: 2, stderr: expect.stringContaining(PANIC) });
});

test('Temporal gets ports that the system does not hand out, also if an earlier start had others', async () => {
  const { repository, client } = await newProject();
  const range = '/proc/sys/net/ipv4/ip_local_port_range';
  const [low, high] = existsSync(range) ? readFileSync(range, 'utf8').split(/\s+/).map(Number) : [49_152, 65_535];
  writeFileSync(new StateFolder(repository.root).file('ports.json'), JSON.stringify([low + 1, low + 2]));

  const { temporal_address, temporal_ui } = await client.up();

  const ports = [temporal_address, temporal_ui].map((address) => Number(address.split(':').at(-1)));
  expect(ports.filter((port) => !(port < low || port > high))).toEqual([]);
});
