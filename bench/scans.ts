// The figures of docs/scans.md and docs/compact.md. OpenCascade 8 reads each solid back.
// Usage: npx tsx bench/scans.ts [scans | million [N] | real FILE... | compact]
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { readInOcct8 } from '../scripts/occt8.js';
import type { SurfaceFunction } from '../src/construct/inputs.js';
import { insideTrim } from '../src/geometry/trim/trim.js';
import { readPoints } from '../src/io/points/read-points.js';
import { writeStep } from '../src/io/step/write-step.js';
import type { Vec3 } from '../src/math/vec3.js';
import { fit } from '../src/parts/compact/fit.js';
import { fitScan } from '../src/parts/scan/fit-scan.js';
import { sizeOf } from '../src/parts/scan/frame.js';
import { convertBytes } from '../src/pipeline/convert-bytes.js';
import type { Sheet } from '../src/pn/sheet.js';
import { thicken } from '../src/topology/thicken.js';
import { cloud, graph, ragged, wave } from '../test/parts/scan/clouds.js';

const { sin, cos, exp, hypot, PI } = Math;
const NOISE = 0.02;
const folder = mkdtempSync(join(tmpdir(), 'pnsurf-scans-'));
const rows: Record<string, string | number>[] = [];
const polesOf = (sheet: Sheet): number => sheet.faces().reduce((sum, face) => sum + face.weights.length, 0);

async function timed<T>(work: () => T | Promise<T>): Promise<[T, string]> {
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  return [result, ((user + system) / 1e6).toFixed(1)];
}

function record(row: (typeof rows)[number], bytes: Uint8Array): void {
  writeFileSync(join(folder, `${rows.length}.step`), bytes);
  rows.push({ ...row, 'solid kB': Math.round(bytes.length / 1e3) });
}

async function scans(): Promise<void> {
  const ofGraph = (height: typeof wave) => [graph(height), ([x, y, z]: Vec3): number => z - height(x, y)] as const;
  const cases = [
    ['wave', 6500, ...ofGraph(wave)],
    ['wave with a bump', 40_000, ...ofGraph((x, y) => wave(x, y) / 4 + 2 * exp(-((x + 20) ** 2 + y * y) / 20))],
    [
      'pipe',
      8000,
      (x: number, y: number) => [30 * sin(x / 32), y, 30 * cos(x / 32)],
      ([x, , z]: Vec3) => hypot(x, z) - 30,
    ],
    ['rippled dome', 40_000, ...ofGraph((x, y) => -(x * x + y * y) / 100 + 1.5 * sin(x / 3) * sin(y / 3))],
  ] as const;
  for (const [name, count, map, miss] of cases) {
    const points = cloud(count, map, NOISE, ragged);
    const [{ surface, noise, strays }, seconds] = await timed(() => fitScan(points));
    const places = Array.from({ length: 4000 }, (_, k) => [(k * 0.618034) % 1, (k + 0.5) / 4000] as const);
    const misses = places
      .filter((place) => insideTrim(surface.layout.trim, ...place))
      .map((place) => miss(surface.point(...place)));
    const off = `${(hypot(...misses) / misses.length ** 0.5).toFixed(4)} / ${Math.max(...misses.map(Math.abs)).toFixed(3)}`;
    const facts = { name, count, poles: polesOf(surface), noise: noise.toFixed(4), strays: strays.length };
    record({ ...facts, 'off, rms / max': off, 'CPU s': seconds }, await writeStep(thicken(surface, 0.5)));
  }
}

async function million(): Promise<void> {
  const text = (seed: number): string =>
    cloud(1e4, graph(wave), NOISE, ragged, seed).reduce(
      (all, x, k) => all + x.toFixed(4) + (k % 3 === 2 ? '\n' : ' '),
      '',
    );
  const bytes = Buffer.concat(
    Array.from({ length: 100 * Number(process.argv[3] ?? 1) }, (_, k) => Buffer.from(text(k + 1))),
  );
  const options = { thickness: 2, writer: 'direct' } as const;
  const [{ files, report }, seconds] = await timed(() =>
    convertBytes({ name: 'scan.xyz', bytes }, ['scan.step'], options),
  );
  record(
    { ...report.scan, 'CPU s': seconds, 'peak MB': Math.round(process.resourceUsage().maxRSS / 1024) },
    files[0].bytes,
  );
}

/** Each file is thickened by a hundredth of its size. */
async function real(): Promise<void> {
  for (const name of process.argv.slice(3)) {
    const { points } = await readPoints(readFileSync(name), { name });
    const size = sizeOf(Float64Array.from(points));
    const [scan, seconds] = await timed(() => fitScan(points, { offsets: [size / 100] }));
    const [noise, rms, largest] = [scan.noise, scan.rms, scan.maxDeviation].map((x) => x.toPrecision(2));
    const facts = { name: basename(name), count: points.length / 3, size: size.toPrecision(2), noise, rms, largest };
    const row = { ...facts, strays: scan.strays.length, poles: polesOf(scan.surface), 'CPU s': seconds };
    record(row, await writeStep(thicken(scan.surface, size / 100)));
  }
}

async function compact(): Promise<void> {
  const over =
    (height: typeof wave): SurfaceFunction =>
    (u, v) =>
      graph(height)(100 * u - 50, 100 * v - 50);
  const sources: Record<string, SurfaceFunction> = {
    saddle: over((x, y) => (x * y) / 100),
    wave: over(wave),
    vase: (u, v) => [(30 + 8 * sin(6 * v)) * cos(2 * PI * u), (30 + 8 * sin(6 * v)) * sin(2 * PI * u), 100 * v],
  };
  for (const [name, source] of Object.entries(sources)) {
    const [plain, before] = await timed(() => fit(source, { tolerance: 0.001 }));
    const [small, after] = await timed(() => fit(source, { tolerance: 0.001, compact: true }));
    const row = { name, 'plain poles': polesOf(plain), poles: polesOf(small), 'plain CPU s': before, 'CPU s': after };
    record(row, await writeStep(thicken(small, 2)));
  }
}

const PARTS: Record<string, () => Promise<void>> = { scans, million, real, compact };
await PARTS[process.argv[2] ?? 'scans']();
const readings = readInOcct8(rows.map((_, k) => join(folder, `${k}.step`)));
console.table(rows.map((row, k) => ({ ...row, valid: readings[k].valid && readings[k].solids === 1 })));
rmSync(folder, { recursive: true });
