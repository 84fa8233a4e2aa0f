import { fileURLToPath } from 'node:url';
import { Client } from '@temporalio/client';
import { DefaultLogger, NativeConnection, Runtime, Worker } from '@temporalio/worker';

const TASK_QUEUE = 'floor';

/** Calls `use` with a function that times a chain of bare Temporal tasks on the server at `address`. */
export async function withFloor(
  address: string,
  use: (timeChain: (tasks: number) => Promise<number>) => Promise<void>,
): Promise<void> {
  Runtime.install({ logger: new DefaultLogger('ERROR') });
  const connection = await NativeConnection.connect({ address });
  const client = new Client({ connection });
  const worker = await Worker.create({
    connection,
    taskQueue: TASK_QUEUE,
    workflowsPath: fileURLToPath(new URL('workflows.js', import.meta.url)),
    activities: { nothing: () => Promise.resolve() },
  });
  await worker.runUntil(() =>
    use(async (tasks) => {
      const began = performance.now();
      await client.workflow.execute('chain', { workflowId: crypto.randomUUID(), taskQueue: TASK_QUEUE, args: [tasks] });
      return performance.now() - began;
    }),
  );
  await connection.close();
}
