import { config } from 'zod';

// Zod would otherwise try whether it may compile code, and the page's security policy reports that.
config({ jitless: true });
