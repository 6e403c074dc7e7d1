import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bowl, bowlNormal, restingCorner, stepOf } from '../construct/degenerate-faces.js';
import { cli } from '../cli/run-cli.js';
import { readNatively } from '../support/native-reader.js';
import { scratch } from '../support/scratch.js';

const THICKNESS = 5;

/** Steiner's formula for the layer over the quadric, per unit of ground. */
function layerAt(x: number, y: number) {
  const [nx, ny, nz] = bowlNormal(x, y);
  const [twiceMean, gauss] = [nz * ((1 - nx * nx) / 100 + (1 - ny * ny) / 50), nz ** 4 / 5000];
  return (THICKNESS - (twiceMean * THICKNESS ** 2) / 2 + (gauss * THICKNESS ** 3) / 3) / nz;
}

function integrate(f: (s: number, t: number) => number) {
  const middles = Array.from({ length: 400 }, (_, k) => (k + 0.5) / 400);
  return middles.reduce((sum, s) => middles.reduce((inner, t) => inner + f(s, t), sum), 0) / 400 ** 2;
}

const overDisc = (x: number, y: number, radius: number) =>
  integrate((s, t) => {
    const [r, angle] = [radius * s, 2 * Math.PI * t];
    return 2 * Math.PI * radius * r * layerAt(x + r * Math.cos(angle), y + r * Math.sin(angle));
  });

test.each([
  ['a disc', () => stepOf(bowl), overDisc(0, 0, 40)],
  ['a disc with a hole', () => stepOf(bowl, [20, 10]), overDisc(0, 0, 40) - overDisc(20, 10, 8)],
  ['a resting corner', () => stepOf(restingCorner), integrate((s, t) => 2000 * layerAt(50 * s, 40 * t))],
])('the solid on %s is valid in the native reader, with the true volume', async (_, step, volume) => {
  const folder = scratch({ 'part.step': await step() });
  const line = `convert part.step --tolerance 0.01 --thickness ${THICKNESS} -o out.step -o out.igs`;
  expect((await cli(line, folder)).status).toBe(0);
  for (const name of ['out.step', 'out.igs']) {
    const read = readNatively(join(folder, name));
    expect(read).toMatchObject({ valid: true, solids: 1, freeEdges: 0 });
    // An outline that is off by the whole tolerance would change the volume by 5e-4 or more.
    expect(Math.abs(read.volume / volume - 1)).toBeLessThan(5e-4);
  }
});
