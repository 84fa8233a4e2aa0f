import { readFileSync, writeFileSync } from 'node:fs';
import { isWithin, work } from './mini-agent.js';

const { SWARM_ACCESS, SWARM_ATTACHMENTS, SWARM_MCP = 'null', SWARM_USAGE } = process.env;
const images = SWARM_ATTACHMENTS.split('\n').flatMap((path) => (path ? readFileSync(path, 'base64') : []));
const total = { input_tokens: 0, output_tokens: 0 };

const turn = { session: 'none', prompt: readFileSync(0, 'utf8'), images, mcp: JSON.parse(SWARM_MCP) };
await work(turn, {
  call: (name, input) => isWithin(SWARM_ACCESS, name, input),
  usage(tokens) {
    for (const key in total) total[key] += tokens[key];
    writeFileSync(SWARM_USAGE, JSON.stringify(total));
  },
}).then(console.log, ({ status }) => process.exit(status === 429 ? 75 : 1));
