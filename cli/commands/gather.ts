import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('gather')
    .description("copy the stations' files into the leader's take, so that it is whole in one folder")
    .argument('<take>', "the leader's take, or a folder of takes")
    .argument('<from...>', "a station's take, or its folder of takes, on a shared or portable disk")
    .action(async (take: string, from: string[]) => (await import('../station/gather.ts')).gather(take, from));
}
