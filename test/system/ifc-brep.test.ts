import { fit, interpolate, thicken } from 'pnsurf';
import { writeIfc } from 'pnsurf/ifc';
import { describe, expect, test } from 'vitest';
import { sampleGrid, wave } from '../../samples/shapes.js';
import { add, cross, distance, dot, normalize, scale, subtract } from '../../src/math/vec3.js';
import { curvePoint, readIfc, surfacePoint } from '../io/ifc/read-ifc.js';
import { vault } from '../io/ifc/vault.js';
import { revolvedArc } from '../mesh/exact-sheets.js';

describe('the exact body', () => {
  const itemOf = (body, options) =>
    readIfc(writeIfc(body, { body: 'brep', ...options })).all('IfcShapeRepresentation')[0];

  /** The edges of a bound in the order and sense in which the face runs through them. */
  const usesOf = ({ Bound, Orientation }) =>
    (Orientation ? Bound.EdgeList : Bound.EdgeList.toReversed()).map((use) => {
      const { EdgeStart, EdgeEnd, EdgeGeometry, expressID } = use.EdgeElement;
      const forward = use.Orientation === Orientation;
      const [from, to] = forward ? [EdgeStart, EdgeEnd] : [EdgeEnd, EdgeStart];
      return {
        id: forward ? expressID : -expressID,
        from,
        to,
        at: (t) => curvePoint(EdgeGeometry, forward ? t : 1 - t),
      };
    });

  /** The normal of a face at shares of its ranges, as long as the area there. */
  function areaVector({ FaceSurface, SameSense }, u, v) {
    const slope = (du, dv) =>
      subtract(surfacePoint(FaceSurface, u + du, v + dv), surfacePoint(FaceSurface, u - du, v - dv));
    return scale(cross(slope(1e-5, 0), slope(0, 1e-5)), (SameSense ? 1 : -1) / 4e-10);
  }

  function expectClosed({ CfsFaces }, gap) {
    const loops = CfsFaces.flatMap((face) => face.Bounds.map(usesOf));
    const ids = loops.flat().map((use) => use.id);
    expect(new Set(ids).size).toBe(ids.length);
    expect(new Set(ids.map((id) => -id))).toEqual(new Set(ids));
    for (const loop of loops) {
      loop.forEach(({ from, at }, k) => {
        expect(from.expressID).toBe(loop.at(k - 1).to.expressID);
        expect(distance(at(0), from.VertexGeometry.Coordinates)).toBeLessThanOrEqual(gap);
      });
    }
  }

  /** By the divergence theorem, with two Gauss points each way. */
  function volumeOf({ CfsFaces }) {
    const nodes = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];
    const flux = (face, u, v) => dot(surfacePoint(face.FaceSurface, u, v), areaVector(face, u, v)) / 12;
    return CfsFaces.flatMap((face) => nodes.flatMap((u) => nodes.map((v) => flux(face, u, v)))).reduce((a, b) => a + b);
  }

  test.each([0.2, -0.2])('is a closed solid that points outward, at thickness %f', (thickness) => {
    const { RepresentationType, Items } = itemOf(thicken(vault([0, 0, 0], 7), thickness));
    expect([RepresentationType, Items[0].type]).toEqual(['AdvancedBrep', 'IFCADVANCEDBREP']);
    expectClosed(Items[0].Outer, 1e-11);
    expect(volumeOf(Items[0].Outer) / (4 * (6 + thickness / 2))).toBeCloseTo(1, 2);
    for (const face of Items[0].Outer.CfsFaces) {
      // Each bound runs counter-clockwise about its face's normal.
      const corners = usesOf(face.Bounds[0]).map((use) => use.at(0));
      const turn = corners.map((corner, k) => cross(corners.at(k - 1), corner)).reduce(add);
      expect(dot(turn, areaVector(face, 0.5, 0.5))).toBeGreaterThan(0);
    }
  });

  test.each([
    ['an interpolated', () => interpolate(sampleGrid(wave, 6, 6))],
    ['a fitted', () => fit(wave.point, { tolerance: 0.1 })],
  ])('holds the exact offset of %s surface', (_, build) => {
    const surface = build();
    const [base, offset] = [surface, surface.offset(3)].map((sheet) => itemOf(sheet).Items[0].SbsmBoundary[0]);
    expect([base.type, base.CfsFaces.length]).toEqual(['IFCOPENSHELL', surface.faceCount]);
    base.CfsFaces.forEach((face, k) => {
      const { UKnots, VKnots } = face.FaceSurface;
      const [u, v] = [0.7 * UKnots[0] + 0.3 * UKnots.at(-1), 0.4 * VKnots[0] + 0.6 * VKnots.at(-1)];
      const [point, moved] = [face, offset.CfsFaces[k]].map(({ FaceSurface }) => surfacePoint(FaceSurface, 0.3, 0.6));
      expect(distance(point, surface.point(u, v))).toBeLessThan(1e-10);
      expect(distance(moved, add(point, scale(surface.normal(u, v), 3)))).toBeLessThan(1e-10);
      expect(distance(normalize(areaVector(face, 0.3, 0.6)), surface.normal(u, v))).toBeLessThan(1e-6);
    });
  });

  test('of a hollow ball has a void, and gaps within the declared precision', () => {
    const ball = thicken(interpolate(sampleGrid(revolvedArc(0, 30, Math.PI), 5, 9), { seamTolerance: 0.5 }), 2);
    const { Items, ContextOfItems } = itemOf(ball);
    const [{ type, Outer, Voids }] = Items;
    expect(type).toBe('IFCADVANCEDBREPWITHVOIDS');
    for (const shell of [Outer, Voids[0]]) expectClosed(shell, ContextOfItems.ParentContext.Precision);
    expect(volumeOf(Outer) / ((4 / 3) * Math.PI * 32 ** 3)).toBeCloseTo(1, 1);
    expect(volumeOf(Voids[0]) / ((4 / 3) * Math.PI * 30 ** 3)).toBeCloseTo(-1, 1);
  });
});
