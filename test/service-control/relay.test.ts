import { expect, onTestFinished, test } from 'vitest';
import { UserError } from '../../src/core/errors.js';
import { projectSignals } from '../../src/core/messages/signals.js';
import { connectRelay, serveRelay } from '../../src/service-control/relay.js';

async function relayTo(gateway, { timeoutMs, ...address } = {}) {
  const relay = connectRelay({ ...(await serveRelay(gateway)), ...address }, timeoutMs);
  onTestFinished(relay.close);
  return relay;
}

test('each method reaches the gateway with its arguments, and its result comes back', async () => {
  const echo = new Proxy(
    {},
    {
      get:
        (_, method) =>
        async (...args) => [method, ...args.map((arg) => arg.name ?? arg)],
    },
  );
  const relay = await relayTo(echo);
  expect([
    await relay.startRun({ title: 'A run' }),
    await relay.status('run', 'id'),
    await relay.isRunning('id'),
    await relay.signal('id', projectSignals.pause, { run: 'a' }),
    await relay.tellProject('shop', projectSignals.resume, { run: 'a' }),
    await relay.cancel('id'),
  ]).toEqual([
    ['startRun', { title: 'A run' }],
    ['status', 'run', 'id'],
    ['isRunning', 'id'],
    ['signal', 'id', 'pause', { run: 'a' }],
    ['tellProject', 'shop', 'resume', { run: 'a' }],
    ['cancel', 'id'],
  ]);
});

test('a `UserError` keeps its type across the relay, and other errors do not become a `UserError`', async () => {
  const relay = await relayTo({
    cancel: () => Promise.reject(new UserError('No such run.')),
    isRunning: () => Promise.reject(new Error('No connection.')),
  });
  await expect(relay.cancel('id')).rejects.toMatchObject({ name: 'UserError', message: 'No such run.' });
  await expect(relay.isRunning('id')).rejects.toMatchObject({ name: 'Error', message: 'No connection.' });
});

test('a call that is never answered times out', async () => {
  const relay = await relayTo({ cancel: () => new Promise(() => undefined) }, { timeoutMs: 50 });
  await expect(relay.cancel('id')).rejects.toThrow('The service did not answer within 0.05 s.');
});

test('a call with the wrong secret does not reach the gateway', async () => {
  const cancelled = [];
  const relay = await relayTo({ cancel: async (id) => cancelled.push(id) }, { secret: 'wrong' });
  await expect(relay.cancel('id')).rejects.toThrow();
  expect(cancelled).toEqual([]);
});
