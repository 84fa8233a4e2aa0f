import { expect, test } from 'vitest';
import { kindOf, retryTime } from '../../src/models/vendor-errors.js';

test.for([
  [400, 'Your credit balance is too low', 'quota'],
  [402, 'Insufficient Balance', 'quota'],
  [403, 'You have reached your usage limit', 'quota'],
  [403, 'Forbidden', 'unusable'],
  [400, 'API key not valid. Please pass a valid API key.', 'unusable'],
  [400, '{"type":"exceed_context_size_error"}', 'overflow'],
  [529, 'Overloaded', 'outage'],
  [404, 'No such model', null],
  [undefined, 'exceeded retry limit, last status: 429 Too Many Requests', 'quota'],
  [undefined, 'Reconnecting... 1/5 (unexpected status 401 Unauthorized)', 'unusable'],
  [undefined, 'SyntaxError at line 429', null],
])('status %s with the message "%s" is classified as %s', ([status, message, kind]) => {
  expect(kindOf({ status, message })).toBe(kind);
});

test.for([
  ['', { 'retry-after': '30' }, 30_000],
  ['', { 'retry-after': '30', 'retry-after-ms': '1500' }, 1500],
  ['', { 'retry-after': new Date(90_000).toUTCString() }, 90_000],
  ['', { 'retry-after': 'soon' }, undefined],
  ['{"retryDelay": "12s"}', {}, 12_000],
  ['Please try again in 2 hours 5 minutes.', {}, 7_500_000],
  ['Your quota will reset after 1h2m3s.', {}, 3_723_000],
  ['Please retry in 20ms', {}, 20],
  ['retry after 45', {}, 45_000],
  ['Try again later', {}, undefined],
])('"%s" with %j means a wait of %s ms', ([message, headers, wait]) => {
  expect(retryTime(message, 0, new Headers(headers))).toBe(wait);
});
