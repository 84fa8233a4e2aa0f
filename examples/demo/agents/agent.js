// A scripted agent for Swarm's `command` adapter: the prompt comes on stdin, and the reply goes to stdout.
import { writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { verify } from './findings.js';
import { speak } from './meetings.js';
import { work } from './tasks.js';

const prompt = await text(process.stdin);
const { SWARM_TURN = '', SWARM_TASK = '', SWARM_USAGE } = process.env;

// The delay simulates thinking, and gives a person time to read the progress.
await sleep(SWARM_TURN === 'work' ? 1200 : 300);
if (SWARM_TURN === 'work') console.log(work(SWARM_TASK, prompt));
else console.log(JSON.stringify(SWARM_TURN === 'verify' ? verify(SWARM_TASK) : speak(SWARM_TURN, prompt)));
if (SWARM_USAGE) writeFileSync(SWARM_USAGE, JSON.stringify({ usd: 0 }));
