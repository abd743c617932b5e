#!/usr/bin/env node
import 'reflect-metadata';
import { Cleanup } from './cli/cleanup.js';
import { runProgram } from './cli/program.js';

const cleanup = new Cleanup();
process.exitCode = await runProgram(process.argv.slice(2), cleanup);
await cleanup.run();
process.exit();
