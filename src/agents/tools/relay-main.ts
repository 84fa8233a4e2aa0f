// What `swarm mcp` does within a turn, without the time that the whole CLI takes to load.
import { relay } from './relay.js';

await relay(process.argv[2] ?? '');
