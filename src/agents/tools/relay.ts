import { connect } from 'node:net';
import { UserError } from '../../core/errors.js';

/** Pipes this process's stdin and stdout to a turn's tool server, until either side closes. */
export function relay(socket: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const connection = connect(socket);
    process.stdin.pipe(connection).pipe(process.stdout);
    connection.on('error', () => reject(new UserError('The turn that these tools belong to has ended.')));
    connection.on('close', () => {
      process.stdin.destroy();
      resolve();
    });
  });
}
