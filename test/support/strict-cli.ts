import { join } from 'node:path';
import { CHECKOUT } from './repository.js';

/** The settings of an agent whose CLI refuses one flag, value or subcommand. */
export const agentRefusing = (adapter: string, argument: string) => ({
  id: 'strict',
  adapter,
  command: ['node', join(CHECKOUT, 'test/support/stand-ins/strict-cli.js')],
  env: { CLI: adapter, REFUSES: argument },
});
