import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT } from './support/repository.js';

const bundle = readFileSync(join(CHECKOUT, 'dist/workflow-bundle.cjs'), 'utf8');

test('the bundle has an empty source map, and keeps the names that make a stack trace readable', () => {
  const [, map] = /sourceMappingURL=data:.*;base64,(.*)\s*$/.exec(bundle);
  expect(JSON.parse(Buffer.from(map, 'base64').toString())).toMatchObject({ sources: [], mappings: '' });
  expect(/^async function taskWorkflow\(input, seen\) {$/m.test(bundle)).toBe(true);
});
