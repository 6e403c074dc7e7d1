// Meshes into solids, from bytes to the bytes of STEP with the direct writer. Times are CPU times.
//
//   npx tsx bench/meshes.ts parts FOLDER     each STEP file, meshed by OpenCascade 8, converted, and read back by it
//   npx tsx bench/meshes.ts large SHAPE N    one STL of about N triangles: torus, wave, knot or rough
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { Mesh, TorusGeometry, TorusKnotGeometry, type BufferGeometry } from 'three';
import { STLExporter } from 'three/addons/exporters/STLExporter.js';
import { ParametricGeometry } from 'three/addons/geometries/ParametricGeometry.js';
import { checkerPython } from '../scripts/checkers.js';
import { readInOcct8 } from '../scripts/occt8.js';
import { volume as volumeOf } from '../src/analysis/measure.js';
import { formatNumber } from '../src/base/format.js';
import { unitFactor } from '../src/base/units.js';
import { readMesh } from '../src/io/meshes/read-mesh.js';
import { readCad } from '../src/io/occt/read/read-cad.js';
import { streamStep } from '../src/io/step/write-step.js';
import type { MeshReport } from '../src/parts/from-mesh/mesh-to-brep.js';
import { sceneToBrep } from '../src/parts/from-mesh/scene-to-brep.js';

/** Two readings of one file whose volumes differ by more than this share are not of one shape. */
const MISREAD = 0.01;

const seconds = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

/** A torus whose vertices are moved at random by up to a fifth of their spacing, so that no form fits. */
function roughTorus(side: number): BufferGeometry {
  const geometry = new TorusGeometry(10, 3, side, 2 * side);
  const { array } = geometry.attributes.position;
  const noiseAt = (k: number): number =>
    Math.sin(1e4 * Math.round(1e3 * array[k]) + Math.round(1e3 * array[k + 1]) ** 2);
  for (let k = 0; k < array.length; k += 3) array[k + 2] += (4 / side) * noiseAt(k);
  return geometry;
}

/** Each has about `4·side²` triangles. */
const SHAPES: Record<string, (side: number) => BufferGeometry> = {
  torus: (side) => new TorusGeometry(10, 3, side, 2 * side),
  wave: (side) =>
    new ParametricGeometry(
      (u, v, point) => point.set(100 * u, 100 * v, 8 * Math.sin(6 * u) * Math.cos(5 * v)),
      side,
      2 * side,
    ),
  knot: (side) => new TorusKnotGeometry(10, 2, 5 * side, Math.round(0.4 * side)),
  rough: roughTorus,
};

async function convert(
  bytes: Uint8Array,
  take: (chunk: Uint8Array) => void,
): Promise<MeshReport & { seconds: number }> {
  const start = seconds();
  const { brep, report } = sceneToBrep((await readMesh(bytes, { name: 'mesh.stl' })).scene!);
  for (const chunk of streamStep(brep)) take(chunk);
  return { ...report, seconds: seconds() - start };
}

async function measureLarge(shape: string, triangles: number): Promise<void> {
  const geometry = SHAPES[shape](Math.round(Math.sqrt(triangles / 4)));
  const stl = new Uint8Array(new STLExporter().parse(new Mesh(geometry), { binary: true }).buffer);
  let bytes = 0;
  const report = await convert(stl, (chunk) => (bytes += chunk.length));
  const figures = [`${formatNumber(report.seconds, 3)} s`, `${process.resourceUsage().maxRSS >> 10} MB of memory`];
  console.log(
    [
      shape,
      `${report.triangles} triangles`,
      JSON.stringify(report.forms),
      `${report.solids} solids`,
      `${formatNumber(bytes / 1e6, 3)} MB`,
      ...figures,
    ].join(', '),
  );
}

/** The part's file and volume. One that OpenCascade 8 misreads is first written again, from this package's reading. */
async function sourceOf(path: string, folder: string): Promise<{ name: string; path: string; volume: number }> {
  const name = parse(path).name;
  const { brep, unit } = await readCad(readFileSync(path), 'step', { only: 'brep' });
  const volume = volumeOf(brep!) * unitFactor(unit, 'mm') ** 3;
  const [reading] = readInOcct8([path]);
  if (Math.abs(reading.volume / volume - 1) < MISREAD) return { name, path, volume: reading.volume };
  const copy = join(folder, `${name}-source.step`);
  writeFileSync(copy, Buffer.concat([...streamStep(brep!, { unit, outputUnit: 'mm' })]));
  console.log(`OpenCascade 8 reads ${name} with the volume ${reading.volume}, for ${volume}. A copy is meshed.`);
  return { name, path: copy, volume };
}

async function measureParts(source: string, folder: string): Promise<void> {
  const parts = [];
  for (const file of readdirSync(source).filter((name) => /\.ste?p$/i.test(name)))
    parts.push(await sourceOf(join(source, file), folder));
  const pairs = parts.flatMap(({ name, path }) => [path, join(folder, `${name}.stl`)]);
  const printed = execFileSync(checkerPython('ocp'), ['bench/mesh-parts.py', ...pairs], { encoding: 'utf8' });
  const counts: { faces: number; splines: number }[] = JSON.parse(printed.trim().split('\n').at(-1)!);
  const reports = [];
  for (const { name } of parts) {
    const chunks: Uint8Array[] = [];
    reports.push(await convert(readFileSync(join(folder, `${name}.stl`)), (chunk) => chunks.push(chunk)));
    writeFileSync(join(folder, `${name}.step`), Buffer.concat(chunks));
  }
  const readings = readInOcct8(parts.map(({ name }) => join(folder, `${name}.step`)));
  console.log(
    '| part | faces (splines) | triangles | faces back | area in facets | valid solids | volume | distance | s |',
  );
  console.log('| --- '.repeat(9) + '|');
  for (const [k, { name, volume }] of parts.entries()) {
    const [report, reading, { faces, splines }] = [reports[k], readings[k], counts[k]];
    const shares = [report.facetShare, reading.volume / volume - 1].map((share) => `${(100 * share).toFixed(2)}%`);
    const cells = [
      name,
      `${faces} (${splines})`,
      report.triangles,
      report.faces,
      shares[0],
      reading.valid ? reading.solids : 'not valid',
      shares[1],
      formatNumber(report.deviation, 2),
      report.seconds.toFixed(1),
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
}

const [mode, subject, count] = process.argv.slice(2);
if (mode === 'large' && Object.hasOwn(SHAPES, subject)) await measureLarge(subject, Number(count ?? 100_000));
else if (mode === 'parts' && subject) {
  const folder = mkdtempSync(join(tmpdir(), 'pnsurf-meshes-'));
  await measureParts(subject, folder).finally(() => rmSync(folder, { recursive: true }));
} else throw new Error(`Give "parts FOLDER", or "large SHAPE N" with one of ${Object.keys(SHAPES).join(', ')}.`);
