import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { serverArguments } from '../src/temporal/embedded-server.js';
import { CHECKOUT } from './support/repository.js';

const read = (path) => parse(readFileSync(join(CHECKOUT, path), 'utf8'));
const { services, volumes } = read('docker-compose.temporal.yml');

test('images are pinned, ports are on loopback, and the database has a named volume', () => {
  for (const { image, ports = [] } of Object.values(services)) {
    expect(image).toMatch(/:\d[\d.]*$/);
    for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:/);
  }
  expect(Object.keys(volumes)).toEqual([services.postgres.volumes[0].split(':')[0]]);
});

test('the Compose server has the same tuning as the embedded server', () => {
  const settings = Object.entries(read(services.temporal.volumes[0].split(':')[0]));
  expect(settings).not.toEqual([]);
  expect(serverArguments('db', 1)).toEqual(
    expect.arrayContaining(settings.map(([key, [{ value }]]) => `${key}=${JSON.stringify(value)}`)),
  );
});
