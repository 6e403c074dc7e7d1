/**
 * Converts every STEP and IGES file in a folder, and prints a Markdown table of the results.
 *
 *     npx tsx scripts/convert-folder.ts FOLDER [OUT-DIR]
 *
 * Each file is fitted to the default tolerance, 1e-4 of its size, and written as STEP. Without OUT-DIR nothing is kept.
 */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatNumber } from '../src/base/format.js';
import { toFailure } from '../src/pipeline/report/failure.js';
import { convert } from '../src/entries/jobs.js';
import { failureIn } from '../src/pipeline/report/report.js';
import { loadKernel } from '../src/io/occt/kernel/host.js';

const COLUMNS = ['file', 'faces', 'failed', 'regions', 'patches', 'tolerance', 'deviation', 'gap', 'seconds'];

const printRow = (cells: readonly (string | number)[]): void =>
  console.log(`| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`);

function complain(name: string, message: string): void {
  console.error(`${name}: ${message}`);
  process.exitCode = 1;
}

/** The cells between the name and the seconds. */
async function resultOf(name: string, folder: string, outDir: string): Promise<(string | number)[]> {
  const job = {
    input: join(folder, name),
    outputs: [join(outDir, `${name}.step`)],
    options: { skipFailedFaces: true },
  };
  try {
    const report = await convert(job);
    const { faces = [], regions, patches, tolerance = 0, maxDeviation, seamGap, unit } = report;
    const failure = failureIn(report);
    if (failure) complain(name, failure.message);
    const lengths = [tolerance, maxDeviation, seamGap].map((length) => `${formatNumber(length, 2)} ${unit}`);
    return [faces.length, failure?.places.length ?? 0, regions, patches, ...lengths];
  } catch (error) {
    const { code, message } = toFailure(error);
    complain(name, message);
    return ['', `all (${code})`, '', '', '', '', ''];
  }
}

const [folder, keep] = process.argv.slice(2);
if (folder === undefined) {
  console.error('Usage: npx tsx scripts/convert-folder.ts FOLDER [OUT-DIR]');
  process.exit(2);
}
const names = readdirSync(folder).filter((name) => /\.(ste?p|ige?s)$/i.test(name));
const outDir = keep ?? mkdtempSync(join(tmpdir(), 'pnsurf-'));

// So that the first file's time does not hold the kernel's start.
await loadKernel();
printRow(COLUMNS);
printRow(COLUMNS.map((_, k) => (k === 0 ? '---' : '--:')));
for (const name of names.sort()) {
  const started = performance.now();
  const cells = await resultOf(name, folder, outDir);
  printRow([name, ...cells, ((performance.now() - started) / 1000).toFixed(1)]);
}
if (keep === undefined) rmSync(outDir, { recursive: true });
