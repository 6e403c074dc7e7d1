import { cpus } from 'node:os';
import { benchAccuracy } from './accuracy.js';
import { benchOffsets, benchQuick } from './offsets.js';
import { benchScaling, benchStartUp } from './processes.js';
import { printTargets, type Target } from './report.js';

/** Processes are measured first: a child starts with its parent's peak of memory, which the offsets raise. */
const SECTIONS: Record<string, () => Target[] | Promise<Target[]>> = {
  'start-up': benchStartUp,
  scaling: benchScaling,
  quick: benchQuick,
  offsets: benchOffsets,
  accuracy: benchAccuracy,
};

const names = Object.keys(SECTIONS);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : names;
if (chosen.every((name) => names.includes(name))) {
  console.log(`Node ${process.versions.node} on ${cpus().length} x ${cpus()[0]?.model}`);
  const targets: Target[] = [];
  for (const name of names) if (chosen.includes(name)) targets.push(...(await SECTIONS[name]()));
  printTargets(targets);
} else {
  console.error(`Usage: npm run bench -- [${names.join('] [')}]`);
  process.exitCode = 2;
}
