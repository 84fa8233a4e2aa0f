import { readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LoginCopies } from '../../src/sandbox/logins.js';
import { scratchFolder } from '../support/repository.js';

const read = (path) => readFileSync(path, 'utf8');

function copiedLogin() {
  const [folder, logins] = [scratchFolder(), new LoginCopies()];
  const original = join(folder, 'auth.json');
  writeFileSync(original, '{"token": 1}');
  onTestFinished(() => logins.close());
  return { logins, original, copy: join(logins.copy(folder, ['auth.json'], scratchFolder()), 'auth.json') };
}

test('a login that is renewed on either side reaches the other while the turn runs', async () => {
  const { original, copy } = copiedLogin();
  writeFileSync(`${copy}.new`, '{"token": 2}');
  renameSync(`${copy}.new`, copy);
  await expect.poll(() => read(original)).toBe('{"token": 2}');
  writeFileSync(original, '{"token": 3}');
  await expect.poll(() => read(copy)).toBe('{"token": 3}');
});

test('half a file does not replace the login', () => {
  const { logins, original, copy } = copiedLogin();
  writeFileSync(copy, '{"tok');
  logins.close();
  expect(read(original)).toBe('{"token": 1}');
});

test('a link in place of the copy is neither read nor written through', () => {
  const { logins, original, copy } = copiedLogin();
  const other = join(scratchFolder(), 'other.json');
  writeFileSync(other, '{"secret": 1}');
  rmSync(copy);
  symlinkSync(other, copy);
  logins.close();
  expect(read(original)).toBe('{"token": 1}');
  writeFileSync(original, '{"token": 2}');
  logins.close();
  expect([read(other), read(copy)]).toEqual(['{"secret": 1}', '{"token": 2}']);
});
