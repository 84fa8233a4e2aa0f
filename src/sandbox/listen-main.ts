// Runs inside a new sandbox, before its program. It opens ports on the sandbox's own loopback, and hands the listening
// sockets to Swarm, which serves them from outside. So no process has to stay inside to relay the traffic.
import { createServer } from 'node:net';

function handOver(port: number, host: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const server = createServer().on('error', reject);
    server.listen(port, host, () => process.send?.(port, server, undefined, () => resolve()));
  });
}

const [proxyPort, ...forwarded] = process.argv.slice(2).map(Number);
if (proxyPort) await handOver(proxyPort, '127.0.0.1');
for (const port of forwarded) {
  await handOver(port, '127.0.0.1');
  // IPv6 may be switched off.
  await handOver(port, '::1').catch(() => undefined);
}
// Node sends this only after Swarm has confirmed the last socket.
process.send?.('ready', undefined, undefined, () => process.exit(0));
