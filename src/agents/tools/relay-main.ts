// Does the same as `swarm mcp` within a turn, but starts faster because it does not load the whole CLI.
import { relay } from './relay.js';

await relay(process.argv[2] ?? '');
