import { z } from 'zod';

// Zod would compile its schemas with eval, which the page's security policy forbids. This runs before any is made.
z.config({ jitless: true });
