import type { Command } from 'commander';
import { loadFolder } from '../modules.ts';

export interface Finding {
  readonly name: string;
  readonly found: boolean;
  /** What was found, or else what it is for and how to get it. */
  readonly lines: string[];
}

/** Each file in `cli/doctor` exports one of these. */
interface CheckModule {
  check(): Promise<Finding>;
}

async function examine(options: { json?: boolean }): Promise<void> {
  const findings: Finding[] = [];
  for (const { check } of await loadFolder<CheckModule>('doctor')) findings.push(await check());
  if (options.json) {
    console.log(JSON.stringify(findings, null, 2));
    return;
  }
  // What is missing comes last, where the eye rests.
  for (const { name, found, lines } of findings.sort((a, b) => Number(b.found) - Number(a.found))) {
    console.log(`${found ? 'found  ' : 'MISSING'}  ${name}`);
    for (const line of lines) console.log(`           ${line}`);
  }
}

export function register(program: Command): void {
  program
    .command('doctor')
    .description('list the devices, drivers and tools found, and how to get the missing ones')
    .option('--json', 'as JSON')
    .action(examine);
}
