// Proxies and a TLS server on loopback. A proxy connects only to the loopback ports that a test gives it.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { connect, createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer as createTlsServer } from 'node:tls';
import { onTestFinished } from 'vitest';
import { selfSigned } from './certificate.js';
import { scratchFolder } from './repository.js';

const HOST = '127.0.0.1';

/** Returns the port. The server stops when the test ends. */
export async function listen(server): Promise<number> {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => undefined)));
  await once(server.listen(0, HOST), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

const forward = (socket, port) => pipeline(socket, connect(Number(port), HOST), socket, () => undefined);

/** Serves the loopback server at `url` over TLS, with a certificate for `host` that nobody trusts yet. */
export async function tlsFront(url: string, host: string) {
  const identity = selfSigned(host);
  const certificateFile = join(scratchFolder(), 'authority.pem');
  writeFileSync(certificateFile, identity.cert);
  const port = await listen(createTlsServer(identity, (socket) => forward(socket, new URL(url).port)));
  return { port, certificateFile };
}

/** `ports` maps each `host:port` that the proxy serves to a loopback port. `login` is `user:password`. */
export async function startProxy(ports: Record<string, number | string>, { login = undefined } = {}) {
  const requests = [];
  function refusalOf({ method, url, headers }, target) {
    requests.push(`${method} ${url}`);
    if (login && headers['proxy-authorization'] !== `Basic ${btoa(login)}`) return 407;
    return ports[target] ? null : 403;
  }
  const server = createServer((incoming, outgoing) => {
    const { hostname, port, pathname } = new URL(incoming.url);
    const target = `${hostname}:${port || 80}`;
    const refusal = refusalOf(incoming, target);
    if (refusal) return outgoing.writeHead(refusal).end();
    const { method, headers } = incoming;
    const relay = (answer) => answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
    incoming.pipe(request({ host: HOST, port: ports[target], path: pathname, method, headers }, relay));
  }).on('connect', (incoming, socket) => {
    const refusal = refusalOf(incoming, incoming.url);
    if (refusal) return socket.end(`HTTP/1.1 ${refusal} Refused\r\n\r\n`);
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    forward(socket, ports[incoming.url]);
  });
  return { url: `http://${HOST}:${await listen(server)}`, requests };
}

/** A SOCKS5 proxy that leads every connection to one loopback port. `hosts` has the names that it was asked for. */
export async function startSocksProxy(port: number) {
  const hosts = [];
  const server = createTcpServer(async (socket) => {
    await once(socket, 'data');
    socket.write(Buffer.from([5, 0]));
    const [asked] = await once(socket, 'data');
    hosts.push(asked.subarray(5, -2).toString());
    socket.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
    forward(socket, port);
  });
  return { url: `socks5h://${HOST}:${await listen(server)}`, hosts };
}
