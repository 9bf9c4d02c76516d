import type { Reporter, TestCase, TestResult } from '@playwright/test/reporter';

/** With CI=true a skipped test fails the run, but for the one that needs Electron's own program. */
export default class NoSkips implements Reporter {
  private skipped: string[] = [];

  onTestEnd(test: TestCase, { status }: TestResult) {
    if (status === 'skipped' && !test.location.file.endsWith('electron.spec.ts')) this.skipped.push(test.title);
  }

  async onEnd() {
    if (process.env.CI !== 'true' || this.skipped.length === 0) return undefined;
    console.error(`Skipped, which CI does not allow:\n${this.skipped.join('\n')}`);
    return { status: 'failed' as const };
  }

  printsToStdio() {
    return false;
  }
}
