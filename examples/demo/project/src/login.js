import { randomUUID } from 'node:crypto';
import { settings } from './settings.js';

/** @param {import('./accounts.js').Accounts} accounts */
export function createLogin(accounts, now = Date.now) {
  /** @param {{ name: string, password: string }} attempt */
  return function login({ name, password }) {
    if (!accounts.verify(name, password)) return { status: 401 };
    return { status: 200, token: randomUUID(), expiresAt: now() + settings.sessionMs };
  };
}
