import { expect, test } from 'vitest';
import { busyPortsIn } from '../../../src/core/checks/busy-port.js';

test.for([
  ['Error: listen EADDRINUSE: address already in use :::3000', [3000]],
  ['Error: listen EADDRINUSE: address already in use 127.0.0.1:3000', [3000]],
  ['listen tcp :8080: bind: address already in use', [8080]],
  ['listen tcp [::1]:8080: bind: address already in use', [8080]],
  ["[Errno 98] error while attempting to bind on address ('0.0.0.0', 8000): address already in use", [8000]],
  ['Web server failed to start. Port 8080 was already in use.', [8080]],
  ['Bind for 0.0.0.0:5432 failed: port is already allocated', [5432]],
  ['OSError: [Errno 98] Address already in use', []],
  ['12:30:45 server.js:17 Address already in use', []],
  ['connect ECONNREFUSED 127.0.0.1:3000', null],
])('%s names the busy ports %j', ([output, expected]) => {
  expect(busyPortsIn(output)).toEqual(expected);
});
