import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Accounts } from '../src/accounts.js';
import { createLogin } from '../src/login.js';

const accounts = new Accounts();
accounts.register('admin', 'correct horse');

test('the right password gives a session', () => {
  const result = createLogin(accounts, () => 0)({ name: 'admin', password: 'correct horse' });
  assert.equal(result.status, 200);
  assert.equal(result.expiresAt, 3_600_000);
});

test('a wrong password or name is refused', () => {
  const login = createLogin(accounts);
  assert.equal(login({ name: 'admin', password: 'guess' }).status, 401);
  assert.equal(login({ name: 'nobody', password: 'correct horse' }).status, 401);
});
