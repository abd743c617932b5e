#!/usr/bin/env node
import 'reflect-metadata';
import { Command } from 'commander';
import { Cleanup } from './cli/cleanup.js';
import { StartupError } from './config/startup-error.js';

const cleanup = new Cleanup();
const program = new Command('clowk').description('An authentication broker.');
program
  .command('start', { isDefault: true })
  .description('migrate the database and serve')
  .action(async () => (await import('./cli/start.command.js')).start(cleanup));

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof StartupError ? `clowk: ${error.message}` : error);
  process.exitCode = 1;
}
await cleanup.run();
process.exit();
