import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { test } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');

/** A path in the folder of real recordings and reference tools that lies beside the checkout. */
export const sharedPath = (...parts: string[]) => resolve(ROOT, '../shared', ...parts);

export const hasShared = existsSync(sharedPath('data'));

/** A test that needs `../shared`. Without it the test is skipped by name; with CI=true a skip fails the run. */
export const sharedTest = test.skipIf(!hasShared);
