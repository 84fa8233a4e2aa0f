// One service serves many runs, and each run has the environment of the command that submitted it. Code that starts a
// program or reads a key therefore asks here, and not `process.env`.
import { AsyncLocalStorage } from 'node:async_hooks';

export type Environment = Readonly<Record<string, string | undefined>>;

const storage = new AsyncLocalStorage<Environment>();

/** The environment of the run on whose behalf the caller acts, or else that of this process. */
export function currentEnvironment(): Environment {
  return storage.getStore() ?? process.env;
}

export function withEnvironment<T>(environment: Environment, action: () => T): T {
  return storage.run(environment, action);
}
