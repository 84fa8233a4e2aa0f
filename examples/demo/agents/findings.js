// The replies of the scripted agents when they verify a change.
export const FINDING = {
  title: 'The sixth successful login in a minute is refused',
  evidence: 'With the right password, the sixth call of login() answers 429. Before the change, it answered 200.',
  command: `node --input-type=module <<'END'
import assert from 'node:assert/strict';
import { createLogin } from './src/login.js';
const login = createLogin({ verify: () => true });
for (let time = 0; time < 6; time++) assert.equal(login({ name: 'admin' }).status, 200);
END`,
};

/** @param {string} task */
export function verify(task) {
  return { findings: task === 'login' ? [FINDING] : [] };
}
