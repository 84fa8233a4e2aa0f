import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  describeLeaseWait,
  emptyLeaseTable,
  expireLeases,
  extendLeasesAfterOutage,
  grantLeases,
  leasesToInterrupt,
  nextExpiry,
  releaseLease,
  renewLease,
  requestLease,
  widenLease,
} from '../../../src/core/leases/lease-table.js';
import { MAX_OVERTAKES, PRIORITIES } from '../../../src/core/scheduling/priority.js';

/** Maps each path pattern to its files. The list is explicit, so the test does not rely on the code under test. */
const MEANS = {
  '**': ['a', 'b', 'deep', 'doc', 'café'],
  src: ['a', 'b', 'deep'],
  'src/*.ts': ['a', 'b'],
  'src/a.ts': ['a'],
  'SRC/A.TS': ['a'],
  'src/b.ts': ['b'],
  'src/{b,c}.ts': ['b'],
  'src/lib/**': ['deep'],
  '**/*.md': ['doc', 'café'],
  'docs/guide.md': ['doc'],
  'docs/caf\u00e9.md': ['café'],
  'docs/cafe\u0301.md': ['café'],
};

const request = (ticket, paths, priority = 'medium') => ({
  ...{ ticket, workflow: ticket, run: 'run', task: ticket, paths, priority },
  ...{ ttlMs: 100, maxHoldMs: 1000 },
});
const tickets = (leases) => leases.map(({ ticket }) => ticket);
const filesOf = ({ paths }) => [...new Set(paths.flatMap((path) => MEANS[path]))];

function tableWith(...requests) {
  const table = emptyLeaseTable();
  for (const each of requests) {
    requestLease(table, each);
    grantLeases(table, 0);
  }
  return table;
}

describe('after any sequence of operations', () => {
  const paths = fc.uniqueArray(fc.constantFrom(...Object.keys(MEANS)), { minLength: 1, maxLength: 3 });
  const priority = fc.constantFrom(...PRIORITIES);
  const step = fc.record({
    action: fc.constantFrom('request', 'request', 'request', 'release', 'renew', 'widen', 'wait', 'continue as new'),
    number: fc.nat(11),
    paths,
    priority,
  });
  const steps = fc.array(step, { maxLength: 80, size: 'max' });

  function play(steps, afterEach?) {
    let table = emptyLeaseTable();
    let now = 0;
    for (const { action, number, paths, priority } of steps) {
      const ticket = `t${number}`;
      if (action === 'request') requestLease(table, request(ticket, paths, priority));
      if (action === 'release') releaseLease(table, ticket);
      if (action === 'renew') renewLease(table, ticket, now);
      if (action === 'widen') widenLease(table, ticket, paths);
      if (action === 'wait') expireLeases(table, (now += number * 10));
      if (action === 'continue as new') table = JSON.parse(JSON.stringify(table));
      const granted = grantLeases(table, now);
      afterEach?.(table, granted);
    }
    return table;
  }

  test('no file is in two leases', () => {
    fc.assert(
      fc.property(steps, (steps) => {
        play(steps, ({ held }) => {
          const files = held.flatMap(filesOf);
          expect(files).toEqual([...new Set(files)]);
        });
      }),
    );
  });

  test('each grant has a higher fencing token than all earlier grants', () => {
    fc.assert(
      fc.property(steps, (steps) => {
        const tokens = [];
        play(steps, (_, granted) => tokens.push(...granted.map(({ token }) => token)));
        expect(tokens).toEqual([...new Set(tokens)].sort((a, b) => a - b));
      }),
    );
  });

  test('there is no deadlock: as holders finish, every waiter is served', () => {
    fc.assert(
      fc.property(steps, (steps) => {
        const table = play(steps);
        while (table.held.length > 0) {
          releaseLease(table, table.held[0].ticket);
          grantLeases(table, 0);
        }
        expect(table.waiting).toEqual([]);
      }),
    );
  });

  test('no waiter starves, however many non-urgent requests keep arriving', () => {
    const rivals = fc.array(fc.tuple(paths, fc.constantFrom('high', 'medium', 'low')), { minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(steps, paths, priority, rivals, (steps, paths, priority, rivals) => {
        const table = play(steps);
        // Each earlier waiter may also be overtaken up to the limit, and disjoint work may run beside each rival.
        const patience = (table.held.length + table.waiting.length + 1) * (MAX_OVERTAKES + 1) * rivals.length;
        requestLease(table, request('patient', paths, priority));
        for (let turn = 0; turn <= patience && tickets(table.waiting).includes('patient'); turn++) {
          if (table.waiting.length < 20) requestLease(table, request(`r${turn}`, ...rivals[turn % rivals.length]));
          grantLeases(table, 0);
          releaseLease(table, table.held[0].ticket);
        }
        expect(tickets(table.waiting)).not.toContain('patient');
      }),
    );
  });
});

test('a request gets all of its paths or none, and a request for other paths overtakes a waiter', () => {
  const table = tableWith(request('a', ['a.ts']), request('both', ['a.ts', 'b.ts']), request('c', ['c.ts']));
  expect(tickets(table.held)).toEqual(['a', 'c']);
  expect(describeLeaseWait(table, table.waiting[0])).toBe('a lease on a.ts, b.ts, held by a');
});

test('a later request does not get a path that an earlier waiter needs', () => {
  const table = tableWith(request('a', ['a.ts']), request('both', ['a.ts', 'b.ts']), request('b', ['b.ts']));
  expect(describeLeaseWait(table, table.waiting[1])).toBe('a lease on b.ts, queued behind both');
});

test('waiters are served by priority, then by age', () => {
  const waiters = { first: 'medium', low: 'low', old: 'medium', young: 'medium', high: 'high' };
  const table = tableWith(...Object.entries(waiters).map(([name, priority]) => request(name, ['a.ts'], priority)));
  const order = [];
  while (table.held.length > 0) {
    order.push(table.held.pop().ticket);
    grantLeases(table, 0);
  }
  expect(order).toEqual(['first', 'high', 'old', 'young', 'low']);
});

test('a low-priority waiter is overtaken a limited number of times', () => {
  const table = tableWith(request('first', ['a.ts']), request('low', ['**'], 'low'));
  let overtakes = -1;
  for (; table.held[0].ticket !== 'low' && overtakes < 100; overtakes++) {
    requestLease(table, request(`high-${overtakes}`, ['a.ts'], 'high'));
    releaseLease(table, table.held[0].ticket);
    grantLeases(table, 0);
  }
  expect(overtakes).toBe(MAX_OVERTAKES);
});

test('a lease is widened by all of the paths or by none', () => {
  const table = tableWith(request('a', ['a.ts']), request('b', ['b.ts']));
  expect(widenLease(table, 'a', ['free.ts', 'b.ts'])).toBe(false);
  expect(widenLease(table, 'a', ['other.ts'])).toBe(true);
  expect(widenLease(table, 'expired', ['c.ts'])).toBe(false);
  expect(table.held[0].paths).toEqual(['a.ts', 'other.ts']);
});

test('heartbeats keep a lease alive, up to the maximum hold time', () => {
  const table = tableWith(request('silent', ['a.ts']), request('beating', ['b.ts']));
  const expired = [];
  for (let now = 50; table.held.length > 0; now += 50) {
    renewLease(table, 'beating', now);
    expired.push(...expireLeases(table, now).map(({ lease, reason }) => [now, lease.ticket, reason]));
  }
  expect(expired).toEqual([
    [100, 'silent', 'its heartbeats stopped'],
    [1000, 'beating', 'it was held for the longest time allowed'],
  ]);
});

test('the time that the machine slept does not count towards the expiry of a lease', () => {
  const table = tableWith(request('a', ['a.ts']));
  extendLeasesAfterOutage(table, 5000, 5100);
  expect(expireLeases(table, 5100)).toEqual([]);
  expect(nextExpiry(table)).toBe(5200);
});

test('an urgent request interrupts each non-urgent holder of its paths once, and goes before a starved waiter', () => {
  const table = tableWith(
    request('a', ['a.ts']),
    request('b', ['b.ts']),
    request('c', ['c.ts'], 'urgent'),
    request('starved', ['a.ts']),
  );
  table.waiting[0].overtaken = MAX_OVERTAKES;
  requestLease(table, request('fire', ['a.ts', 'c.ts'], 'urgent'));
  expect(leasesToInterrupt(table).map(({ lease }) => lease.ticket)).toEqual(['a']);
  expect(leasesToInterrupt(table)).toEqual([]);
  for (const ticket of ['a', 'c']) releaseLease(table, ticket);
  expect(tickets(grantLeases(table, 0))).toEqual(['fire']);
});

describe('modes', () => {
  const inMode = (ticket, mode, priority?) => ({ ...request(ticket, ['a.ts'], priority), mode });

  test('shared leases are held together, and do not overtake an exclusive request', () => {
    const table = tableWith(
      inMode('a', 'shared'),
      inMode('b', 'shared'),
      inMode('c', 'exclusive'),
      inMode('d', 'shared'),
    );
    expect([tickets(table.held), tickets(table.waiting)]).toEqual([
      ['a', 'b'],
      ['c', 'd'],
    ]);
  });

  test('an advisory lease neither waits, nor blocks, nor is interrupted', () => {
    const table = tableWith(
      inMode('a', 'advisory'),
      inMode('b'),
      inMode('c', 'advisory'),
      inMode('d', 'shared', 'urgent'),
    );
    expect(tickets(table.held)).toEqual(['a', 'b', 'c']);
    expect(leasesToInterrupt(table).map(({ lease }) => lease.ticket)).toEqual(['b']);
  });

  test('serial leases are held one at a time, whatever their paths', () => {
    const table = tableWith(...['a', 'b'].map((name) => ({ ...request(name, [`${name}.ts`]), isSerial: true })));
    expect(describeLeaseWait(table, table.waiting[0])).toBe('its turn to be repaired, after a');
  });
});
