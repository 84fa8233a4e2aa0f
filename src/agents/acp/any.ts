import { acpAdapter } from './driver.js';

export const adapter = acpAdapter({});
