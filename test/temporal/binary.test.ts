import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { cacheFolder } from '../../src/state/state-folder.js';
import { ensureTemporal, findTemporal, TEMPORAL_VERSION } from '../../src/temporal/binary.js';
import { startProxy, tlsFront } from '../support/proxy.js';
import { scratchFolder } from '../support/repository.js';

const BINARY = '#!/bin/sh\necho temporal\n';
const ARCHIVE = `temporal_cli_${TEMPORAL_VERSION}_${process.platform}_${process.arch.replace('x64', 'amd64')}.tar.gz`;
const fetchTemporal = () => ensureTemporal(() => undefined);

// The tests' PATH has no pip, so the release archive is the only source.
beforeEach(() => {
  vi.stubEnv('SWARM_TEMPORAL_BIN', undefined);
  rmSync(cacheFolder(), { recursive: true, force: true });
});
afterEach(() => vi.unstubAllEnvs());

async function serveRelease(checksum?) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'temporal'), BINARY);
  await execa('tar', ['-czf', ARCHIVE, 'temporal'], { cwd: folder });
  const archive = readFileSync(join(folder, ARCHIVE));
  const checksums = `${checksum ?? createHash('sha256').update(archive).digest('hex')}  ${ARCHIVE}\n`;
  const requests = [];
  const server = createServer(({ url }, response) => {
    requests.push(url);
    response.end(url === '/checksums.txt' ? checksums : archive);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  vi.stubEnv('SWARM_TEMPORAL_RELEASE_URL', `http://127.0.0.1:${server.address().port}`);
  return requests;
}

test('without pip, the release archive is fetched, once', async () => {
  const requests = await serveRelease();
  const binary = await fetchTemporal();

  expect((await execa(binary)).stdout).toBe('temporal');
  expect(await fetchTemporal()).toBe(binary);
  expect(requests).toEqual(['/checksums.txt', `/${ARCHIVE}`]);
  expect(readdirSync(join(binary, '..'))).toEqual(['temporal']);
});

test('the release archive is fetched through a proxy, with an extra certificate', async () => {
  await serveRelease();
  const mirror = await tlsFront(process.env.SWARM_TEMPORAL_RELEASE_URL, 'mirror.test');
  const proxy = await startProxy({ 'mirror.test:443': mirror.port });
  vi.stubEnv('SWARM_TEMPORAL_RELEASE_URL', 'https://mirror.test');
  vi.stubEnv('https_proxy', proxy.url);
  await expect(fetchTemporal()).rejects.toThrow('set NODE_EXTRA_CA_CERTS');

  vi.stubEnv('SSL_CERT_FILE', mirror.certificateFile);
  expect((await execa(await fetchTemporal())).stdout).toBe('temporal');
});

test('an archive that does not match its checksum is discarded, and the error suggests a workaround', async () => {
  await serveRelease('0'.repeat(64));

  await expect(fetchTemporal()).rejects.toThrow(
    /pip: not installed\n.*does not match its checksum\n.*SWARM_TEMPORAL_BIN/,
  );
  expect(findTemporal()).toBeNull();
});

test('a SWARM_TEMPORAL_BIN that is not a program is reported, not ignored', async () => {
  vi.stubEnv('SWARM_TEMPORAL_BIN', '/no/such/temporal');
  await expect(fetchTemporal()).rejects.toThrow('SWARM_TEMPORAL_BIN names /no/such/temporal');
});
