// The peer's program: rows as far apart as the steepest place that the ball reaches allows. Where rows along x alone
// would be longer, or could not finish a wall that runs beside them, they are crossed by rows along y.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { checkerPython } from '../../scripts/checkers.js';
import { cornersOf } from '../../src/analysis/triangles.js';
import { evenly } from '../../src/geometry/parameters.js';
import { boxAround } from '../../src/math/box-tree.js';
import { distance, type Vec3 } from '../../src/math/vec3.js';
import type { Line } from '../../test/cam/stock.js';
import type { TruePart } from './true-part.js';

/** In mm. A row is first sampled so far apart, and each move is then halved until its middle is this near. */
const [FIRST_STRIDE, STRAIGHTNESS] = [1, 0.003];

interface Raster {
  readonly isCrossed: boolean;
  /** Without the links, which count in the length as straight lines. */
  readonly lines: Line[];
  readonly length: number;
  readonly seconds: number;
}

/** @param file Where the peer may leave its answer. */
export function dropCutterRaster(part: TruePart, ball: number, scallop: number, file: string): Raster {
  const flatStep = 2 * Math.sqrt(scallop * (ball - scallop));
  const stepFor = (slant: (normal: Vec3) => number): number =>
    flatStep *
    Math.sqrt(Math.max(0, 1 - part.reached.reduce((most, { normal }) => Math.max(most, slant(normal) ** 2), 0)));
  const [single, crossed] = [stepFor(([, y]) => y), stepFor(([x, y]) => Math.min(Math.abs(x), Math.abs(y)))];
  const isCrossed = single < crossed / 2;
  const box = boxAround(
    part.reached.map(({ centre }) => centre),
    isCrossed ? STRAIGHTNESS : 0,
  );
  const across = (c: number, step: number): number[] =>
    evenly(box[c], box[3 + c], Math.ceil((box[3 + c] - box[c]) / step));
  const rows = across(1, isCrossed ? crossed : single).map((y) => across(0, FIRST_STRIDE).map((x) => [x, y]));
  if (isCrossed) rows.push(...across(0, crossed).map((x) => across(1, FIRST_STRIDE).map((y) => [x, y])));

  const triangles = Array.from(part.mesh.faces, (_, triangle) => cornersOf(part.mesh, triangle));
  const input = JSON.stringify({ triangles, rows, ball, floor: part.floor, tolerance: STRAIGHTNESS });
  const script = fileURLToPath(new URL('./drop-cutter.py', import.meta.url));
  execFileSync(checkerPython('cam'), [script, file], { input, stdio: ['pipe', 'ignore', 'inherit'] });
  const answer = JSON.parse(readFileSync(file, 'utf8')) as { rows: Vec3[][]; seconds: number };

  // A row starts and ends where the ball meets the part, and every second one runs backwards.
  const cuts = answer.rows.map((row, k) => {
    const isOnPart = row.map(([, , z]) => z > part.floor);
    const [first, last] = [isOnPart.indexOf(true), isOnPart.lastIndexOf(true)];
    const cut = first < 0 ? [] : row.slice(Math.max(0, first - 1), last + 2);
    return k % 2 ? cut.reverse() : cut;
  });
  const lines = cuts.flatMap((cut) => cut.slice(1).map((to, k): Line => ({ rapid: false, from: cut[k], to })));
  const length = cuts.flat().reduce((sum, point, k, all) => sum + distance(point, all[k - 1] ?? point), 0);
  return { isCrossed, lines, length, seconds: answer.seconds };
}
