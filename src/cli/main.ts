#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { run } from './program.js';

// Each of the kernel's functions is then checked when it is first called. Checking all 50 MB ahead takes a second.
setFlagsFromString('--wasm-lazy-validation');

// A reader such as `head` may close the pipe early; the work goes on.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

await run(process.argv.slice(2));
