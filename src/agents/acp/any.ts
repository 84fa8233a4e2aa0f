import { acpAdapter } from './driver.js';

// ACP does not say what an agent remembers of a cancelled prompt, so an unknown agent is not paused for a message.
export const adapter = acpAdapter({});
