import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sheet } from 'pnsurf';
import { readPatches } from 'pnsurf/brep';
import { describe, expect, test } from 'vitest';
import { addScaled, dot, subtract, type Vec3 } from '../../src/math/vec3.js';
import { evaluateCurve } from '../../src/geometry/nurbs/evaluate.js';
import { evenly } from '../../src/geometry/parameters.js';
import { insideTrim } from '../../src/geometry/trim/trim.js';
import { bowl, bowlHeight, bowlNormal, restingCorner, stepOf } from '../construct/degenerate-faces.js';
import { scratch } from '../support/scratch.js';
import { cli } from './run-cli.js';

const TOLERANCE = 0.01;

/** The signed distance from the quadric, by sliding a foot point along it. */
function heightOver(point: Vec3) {
  let [x, y] = point;
  let height = 0;
  for (let step = 0; step < 60; step++) {
    height = dot(subtract(point, [x, y, bowlHeight(x, y)]), bowlNormal(x, y));
    [x, y] = addScaled(point, bowlNormal(x, y), -height);
  }
  return height;
}

const loopPoints = (sheet: Sheet, loop: number) =>
  sheet.layout.trim[loop].flatMap((curve) =>
    evenly(curve.knots[0], curve.knots.at(-1), 100).map((t) => {
      const [u, v] = evaluateCurve(curve, t).point;
      return sheet.point(u, v);
    }),
  );

function pointsOf(sheet: Sheet) {
  const steps = evenly(0, 1, 40);
  const inner = steps.flatMap((u) =>
    steps.filter((v) => insideTrim(sheet.layout.trim, u, v)).map((v) => sheet.point(u, v)),
  );
  return [...inner, ...sheet.layout.trim.flatMap((_, loop) => loopPoints(sheet, loop))];
}

const worst = (points: Vec3[], miss: (point: Vec3) => number) => Math.max(...points.map((p) => Math.abs(miss(p))));

/** Converts a part of the quadric, checks what holds for all of them, and returns the surface that was written. */
async function convertQuadric(step: Uint8Array) {
  const folder = scratch({ 'part.step': step });
  const line = `convert part.step --tolerance ${TOLERANCE} --offset 10 --offset -10 -o out.json --json`;
  const { status, json } = await cli(line, folder);
  const { safeOffset, maxDeviation, notes, warnings, faces } = json();
  expect([status, warnings]).toEqual([0, []]);
  expect(notes).toContainEqual(expect.stringMatching(/parameters of face 1 degenerate.*height field/));
  expect(Math.abs(safeOffset.max / 50 - 1)).toBeLessThan(0.05);
  expect(safeOffset.min ?? -Infinity).toBeLessThan(-1000);
  expect(maxDeviation).toBeLessThanOrEqual(TOLERANCE);
  expect(faces[0].maxDeviation).toBe(maxDeviation);

  const bodies = readPatches(readFileSync(join(folder, 'out.json'), 'utf8')).bodies as Record<string, Sheet>;
  const surface = bodies['face 1 surface'];
  expect(worst(pointsOf(surface), heightOver)).toBeLessThanOrEqual(maxDeviation);
  for (const d of [10, -10]) {
    expect(worst(pointsOf(bodies[`face 1 offset ${d}`]), (p) => heightOver(p) - d)).toBeLessThanOrEqual(TOLERANCE);
  }
  return surface;
}

describe('a STEP face whose parameters degenerate has its true safe range and offsets', () => {
  test('a disc made from a square, with a hole', async () => {
    const surface = await convertQuadric(await stepOf(bowl, [20, 10]));
    expect(surface.layout.trim).toHaveLength(2);
    const misses = [0, 1].map((loop) =>
      worst(loopPoints(surface, loop), ([x, y]) =>
        Math.min(...[Math.hypot(x, y) - 40, Math.hypot(x - 20, y - 10) - 8].map(Math.abs)),
      ),
    );
    expect(Math.max(...misses)).toBeLessThanOrEqual(TOLERANCE);
  });

  test('a corner with a tangent of zero length', async () => {
    const surface = await convertQuadric(await stepOf(restingCorner));
    const fromRectangle = ([x, y]: Vec3) => Math.max(-x, x - 50, -y, y - 40);
    expect(worst(loopPoints(surface, 0), fromRectangle)).toBeLessThanOrEqual(TOLERANCE);
  });
});
