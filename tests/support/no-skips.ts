import type { Reporter } from 'vitest/node';

/** With CI=true a skipped test fails the run. */
export const noSkipsInCi: Reporter = {
  onTestRunEnd(modules) {
    if (process.env.CI !== 'true') return;
    for (const skipped of modules.flatMap((module) => [...module.children.allTests('skipped')])) {
      console.error(`Skipped, which CI does not allow: ${skipped.fullName}`);
      process.exitCode = 1;
    }
  },
};
