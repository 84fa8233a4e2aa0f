// Gives a test file the sandbox's tools, which the scratch PATH lacks.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { CHECKOUT } from '../support/repository.js';

const tools = process.platform === 'linux' ? join(CHECKOUT, 'test/real/tools/sandbox') : '/usr/bin';
process.env.PATH = `${process.env.PATH}:${tools}`;

export const MADE_UP_KEY = 'made-up-key-of-the-user';

export function writeInHome(path: string, content = MADE_UP_KEY) {
  const file = join(process.env.HOME, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
  return file;
}

/** A server outside the sandbox. On 127.0.0.2 it stands in for another host, which programs reach through the proxy. */
export async function standInServer(host = '127.0.0.2', answer = (_, response) => response.end('hello\n')) {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    answer(request, response);
  });
  await once(server.listen(0, host), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { requests, port, address: `${host}:${port}`, url: `http://${host}:${port}` };
}

/** A command that fetches a URL as curl does, through the proxy unless the host is the loopback. */
export const get = (url: string) => `node ${join(CHECKOUT, 'test/support/stand-ins/get.js')} ${url}`;
