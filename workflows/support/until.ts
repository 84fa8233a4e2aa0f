import { condition } from '@temporalio/workflow';

/** Waits for a value that a signal handler will set. */
export async function until<T>(read: () => T | undefined): Promise<T> {
  for (;;) {
    await condition(() => read() !== undefined);
    const value = read();
    if (value !== undefined) return value;
  }
}
