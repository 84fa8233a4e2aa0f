// Sends a request through the HTTP API, and prints the run's log until the run ends or needs a person.
// Usage, in a repository: swarm up --json | node request-and-follow.js "add login rate limiting"
import { json } from 'node:stream/consumers';
import { createApiClient } from 'swarm/api';

const api = createApiClient(/** @type {import('swarm/api').ApiOptions} */ (await json(process.stdin)));
const { run, reason } = await api.request({ content: process.argv[2] ?? '', priority: 'high' });
if (run === null) throw new Error(`The request is ${reason ?? 'still pending'}.`);

// Both watches resume automatically if the service restarts.
const live = api.live();
live.watch(
  'log',
  { run, from: 0 },
  {
    onValue({ entries }) {
      for (const { kind, source, text } of entries) if (kind === 'progress') console.log(`${source}: ${text}`);
    },
  },
);
live.watch(
  'run',
  { run },
  {
    onValue({ status, ended_at, needs }) {
      if (!ended_at && !needs) return;
      console.log(`${run} is ${status}`);
      live.close();
    },
  },
);
