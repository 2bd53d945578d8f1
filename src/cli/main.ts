#!/usr/bin/env node
// The `roadspan` command.
import { runProgram } from './program.js';
import { createProcessTerminal } from './terminal.js';

process.exitCode = await runProgram(process.argv.slice(2), createProcessTerminal());
