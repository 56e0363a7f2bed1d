#!/usr/bin/env node
// The `granum` command.

import { createRequire } from 'node:module';

/** A subcommand. It throws an error whose message is for the user, and prints its own help. */
interface Command {
  readonly summary: string;
  load(): Promise<{ run(args: string[]): Promise<void> }>;
}

const COMMANDS = new Map<string, Command>([
  [
    'profile',
    { summary: "query and compare the timer's files", load: () => import('./profile.js') },
  ],
  [
    'doctor',
    { summary: 'list the cores, code generators and GPUs', load: () => import('./doctor.js') },
  ],
  ['project', { summary: 'reproject or draw a map', load: () => import('./project/command.js') }],
]);

const USAGE = `Usage: granum <command> [options]

${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(9)}${summary}`).join('\n')}

\`granum <command> --help\` tells more.`;

async function main([name = '--help', ...args]: string[]): Promise<void> {
  if (['--help', '-h', 'help'].includes(name)) return console.log(USAGE);
  if (name === '--version')
    return console.log(
      (createRequire(import.meta.url)('granum/package.json') as { version: string }).version,
    );
  const command = COMMANDS.get(name);
  if (!command) throw new Error(`There is no command ${JSON.stringify(name)}.\n\n${USAGE}`);
  await (await command.load()).run(args);
}

await main(process.argv.slice(2)).catch((error: Error) => {
  console.error(`granum: ${error.message}`);
  process.exitCode = 1;
});
