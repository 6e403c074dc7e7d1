import { readCad } from 'pnsurf/occt';
import { expect, test } from 'vitest';
import { PartDistance } from '../../support/part-distance.js';
import { surfaceAt } from '../../../src/geometry/surface.js';
import { offsetPart } from '../../../src/parts/offset/offset-part.js';
import { faceBox, insideFace } from '../../../src/topology/face-region.js';
import { kernelMade } from '../../io/occt/kernel-made.js';
import { validVolume } from './local/bodies.js';

/** Through three rectangles that turn and narrow, so that its sides are bent splines. */
function loft(oc) {
  const maker = new oc.BRepOffsetAPI_ThruSections(true, false, 1e-6);
  for (const [angle, half] of [
    [0, 6],
    [0.3, 4],
    [0.6, 5],
  ]) {
    const corners = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([a, b]) => {
      const radius = 40 + 5 * a;
      return new oc.gp_Pnt_3(radius * Math.cos(angle), half * b, radius * Math.sin(angle));
    });
    maker.AddWire(new oc.BRepBuilderAPI_MakePolygon_4(...corners, true).Wire());
  }
  return maker.Shape();
}

test('keeps each face of a bent loft at the distance from the input', async () => {
  const part = (await readCad((await kernelMade('step', loft)).bytes, 'step', { only: 'brep' })).brep!;
  const input = new PartDistance(part);
  for (const d of [1, -1]) {
    const moved = offsetPart(part, d);
    expect(Math.sign(validVolume(moved) - validVolume(part))).toBe(d);
    expect(new Set(moved.faces.map(({ source }) => source)).size).toBe(6);
    const middles = moved.faces.flatMap((face) => {
      const { u0, u1, v0, v1 } = faceBox(face);
      const [u, v] = [(u0 + u1) / 2, (v0 + v1) / 2];
      return insideFace(face, u, v) ? [surfaceAt(face.surface, u, v).point] : [];
    });
    expect(middles.length).toBeGreaterThanOrEqual(6);
    for (const point of middles) expect(input.signedDistance(point)).toBeCloseTo(d, 2);
  }
});
