// The token and the one-time tickets that give access to the HTTP API.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { UserError } from '../core/errors.js';
import { ensureFile, shortHash, type StateFolder } from '../state/state-folder.js';

const TICKET_TTL_MS = 120_000;

/** The token survives restarts, so that an open page stays signed in. To replace it, delete its file and restart. */
export function apiToken(state: StateFolder): string {
  const path = state.file('token');
  const token = ensureFile(path, newSecret).toString().trim();
  if (token.length < 32) throw new UserError(`${path} is damaged. Delete it, and a new token is made.`);
  return token;
}

/** Other users can read a browser's command line, so the browser gets a one-time ticket to exchange for the token. */
export function issueTicket(state: StateFolder): string {
  const ticket = newSecret();
  mkdirSync(state.file('tickets'), { recursive: true });
  writeFileSync(state.file('tickets', nameOf(ticket)), '');
  return ticket;
}

export function redeemTicket(state: StateFolder, ticket: string): boolean {
  const issued = statSync(state.file('tickets', nameOf(ticket)), { throwIfNoEntry: false });
  state.remove('tickets', nameOf(ticket));
  return issued !== undefined && Date.now() - issued.mtimeMs < TICKET_TTL_MS;
}

function newSecret(): string {
  return randomBytes(32).toString('hex');
}

function nameOf(ticket: string): string {
  return shortHash(ticket, 64);
}

export function isToken(given: unknown, token: string): boolean {
  const digest = (text: string) => createHash('sha256').update(text).digest();
  return typeof given === 'string' && timingSafeEqual(digest(given), digest(token));
}
