import { randomBytes, scryptSync, timingSafeEqual } from 'node:crypto';

export class Accounts {
  /** @type {Map<string, { salt: Buffer, hash: Buffer }>} */
  #byName = new Map();

  /**
   * @param {string} name
   * @param {string} password
   */
  register(name, password) {
    const salt = randomBytes(16);
    this.#byName.set(name, { salt, hash: scryptSync(password, salt, 32) });
  }

  /**
   * @param {string} name
   * @param {string} password
   */
  verify(name, password) {
    const account = this.#byName.get(name);
    return account !== undefined && timingSafeEqual(account.hash, scryptSync(password, account.salt, 32));
  }
}
