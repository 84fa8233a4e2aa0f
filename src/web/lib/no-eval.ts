import { config } from 'zod';

// Zod would otherwise test whether it can compile code, which the Content Security Policy reports as a violation.
config({ jitless: true });
