// Some harm is rare and cannot be repeated, so everything that could explain it is kept.
import { cp, mkdir, mkdtemp, readdir, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import { historyToJSON } from '@temporalio/common/proto-utils';
import * as z from 'zod';
import { messageOf } from '../../src/core/errors.js';
import { parseJson } from '../../src/core/json.js';
import { endpointSchema } from '../../src/temporal/endpoint.js';
import type { World } from './world.js';

const EXPORT_TIMEOUT_MS = 60_000;

/** Writes each workflow's history into the world's folder. Call it while Temporal still runs. */
export async function exportHistories(world: World): Promise<void> {
  const folder = world.file('histories');
  await mkdir(folder, { recursive: true });
  const [record = ''] = world.lines(join(world.stateFolder(), 'service.json'));
  const address = parseJson(z.object({ endpoint: endpointSchema }), record)?.endpoint.address;
  const client = new Client({ connection: Connection.lazy({ address: address ?? '127.0.0.1:0' }) });
  try {
    await client.withDeadline(Date.now() + EXPORT_TIMEOUT_MS, async () => {
      for await (const { workflowId, runId } of client.workflow.list()) {
        const history = await client.workflow.getHandle(workflowId, runId).fetchHistory();
        await writeFile(join(folder, `${workflowId.replaceAll('/', '_')}.${runId}.json`), historyToJSON(history));
      }
    });
  } catch (error) {
    // The histories are also in temporal.db, in the state folder.
    await writeFile(join(folder, 'error.txt'), messageOf(error));
  } finally {
    await client.connection.close();
  }
}

/** Copies the repository, the state folder and the histories. Returns the folder of the copy. */
export async function keepEvidence(world: World): Promise<string> {
  const copy = await mkdtemp(join(tmpdir(), 'swarm-chaos-evidence-'));
  const wanted = [basename(world.bench.repository), 'state', 'histories', 'starts', 'overlaps'];
  for (const name of await readdir(world.bench.folder)) {
    if (wanted.includes(name)) await cp(world.file(name), join(copy, name), { recursive: true });
  }
  return copy;
}
