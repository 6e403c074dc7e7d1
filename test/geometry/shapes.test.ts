import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { approximateCurve, approximateCurves } from '../../src/geometry/approximate.js';
import { curveAt, curveToNurbs } from '../../src/geometry/curve.js';
import { offsetSurface, safeRangeOf } from '../../src/geometry/offset-surface.js';
import { placementAbout, pointToLocal, pointToWorld, WORLD } from '../../src/geometry/placement.js';
import { projectToCurve, projectToSurface } from '../../src/geometry/project.js';
import { normalAt, surfaceAt } from '../../src/geometry/surface.js';
import { placeSurface, scaleSurface } from '../../src/geometry/transform.js';
import { addScaled, cross, distance, dot, normalize, scale, subtract } from '../../src/math/vec3.js';

const placement = placementAbout([3, -2, 7], [1, 2, 3], [0, 1, 0]);
const SURFACES = [
  { kind: 'plane', placement },
  { kind: 'cylinder', placement, radius: 4 },
  { kind: 'cone', placement, radius: 4, angle: 0.4 },
  { kind: 'sphere', placement, radius: 4 },
  { kind: 'torus', placement, major: 9, minor: 3 },
];
const share = fc.double({ min: 0, max: 1, noNaN: true });
const holds = (...args) => fc.assert(fc.property(...args), { seed: 12, numRuns: 50 });

describe.each(SURFACES)('a $kind', (surface) => {
  test('has the derivatives of its differences, and its normal along du × dv', () =>
    holds(share, share, (s, t) => {
      const [u, v, h] = [6 * s, 2 * t - 1, 1e-5];
      const at = surfaceAt(surface, u, v);
      const slope = (key, du, dv) =>
        scale(subtract(surfaceAt(surface, u + du, v + dv)[key], surfaceAt(surface, u - du, v - dv)[key]), 0.5 / h);
      const wanted = {
        du: ['point', h, 0],
        dv: ['point', 0, h],
        duu: ['du', h, 0],
        duv: ['du', 0, h],
        dvv: ['dv', 0, h],
      };
      for (const [key, how] of Object.entries(wanted)) expect(distance(at[key], slope(...how))).toBeLessThan(1e-8);
      expect(distance(normalAt(surface, u, v), normalize(cross(at.du, at.dv)))).toBeLessThan(1e-14);
    }));

  test('is offset along its normals at equal parameters, and projected back', () =>
    holds(share, share, share, (s, t, r) => {
      const [u, v, d] = [6 * s, 2 * t - 1, 4 * r - 2];
      const moved = addScaled(surfaceAt(surface, u, v).point, normalAt(surface, u, v), d);
      expect(distance(surfaceAt(offsetSurface(surface, d), u, v).point, moved)).toBeLessThan(1e-13);
      const foot = projectToSurface(surface, moved, [u + 1, v + 1]);
      expect(Math.hypot(foot.u - u, foot.v - v, foot.distance - Math.abs(d))).toBeLessThan(1e-12);
    }));

  test('moves and scales as its points do', () => {
    const by = placementAbout([1, 1, 0], [0, 1, -1]);
    const { point } = surfaceAt(surface, 1, 0.5);
    expect(distance(surfaceAt(placeSurface(surface, by), 1, 0.5).point, pointToWorld(by, point))).toBeLessThan(1e-13);
    expect(projectToSurface(scaleSurface(surface, 25.4), scale(point, 25.4)).distance).toBeLessThan(1e-12);
  });
});

test.each([
  [{ kind: 'cone', placement, radius: 4, angle: 0.4 }, -2, 3],
  [{ kind: 'torus', placement, major: 9, minor: 3 }, 1, 2.5],
  [{ kind: 'torus', placement, major: 9, minor: 3 }, 2, 4],
  [{ kind: 'torus', placement, major: -2, minor: 9 }, -0.3, 0.8],
])('the safe range of %o ends where a factor of the area element vanishes', (surface, v0, v1) => {
  const least = (d) =>
    Math.min(
      ...Array.from({ length: 2001 }, (_, k) => {
        const v = v0 + ((v1 - v0) * k) / 2000;
        const [own, moved] = [surface, offsetSurface(surface, d)].map((each) => surfaceAt(each, 1, v));
        return Math.min(dot(own.du, moved.du), dot(own.dv, moved.dv));
      }),
    );
  const { min, max } = safeRangeOf(surface, { u0: 0, u1: 2, v0, v1 });
  expect([least(min + 1e-3) > 0, least(min - 1e-3) < 0]).toEqual([true, true]);
  expect(least(max === null ? 1e6 : max - 1e-3)).toBeGreaterThan(0);
  if (max !== null) expect(least(max + 1e-3)).toBeLessThan(0);
});

test('the NURBS form of an ellipse lies on it, and both have the same nearest points', () => {
  const ellipse = { kind: 'ellipse', placement, major: 5, minor: 2, range: [-1, 4.5] };
  const spline = curveToNurbs(ellipse);
  const dense = Array.from({ length: 2001 }, (_, k) => curveAt(ellipse, -1 + (5.5 * k) / 2000).point);
  holds(share, share, (s, t) => {
    const [x, y] = pointToLocal(placement, curveAt(spline, -1 + 5.5 * s).point);
    expect(Math.hypot(x / 5, y / 2)).toBeCloseTo(1, 13);
    const target = pointToWorld(placement, [16 * s - 8, 16 * t - 8, 1]);
    const nearest = Math.min(...dense.map((point) => distance(point, target)));
    for (const curve of [ellipse, spline]) expect(projectToCurve(curve, target).distance).toBeCloseTo(nearest, 3);
  });
});

test('a point is projected onto a spline, or onto its border from beyond it', () => {
  const arc = curveToNurbs({ kind: 'circle', placement: WORLD, radius: 5, range: [0, 4] });
  const poles = [...arc.weights.keys()].flatMap((k) =>
    [0, 8].flatMap((z) => [arc.poles[3 * k], arc.poles[3 * k + 1], z]),
  );
  const weights = [...arc.weights].flatMap((weight) => [weight, weight]);
  const wall = { degreeU: 2, degreeV: 1, knotsU: arc.knots, knotsV: [0, 0, 1, 1], poles, weights };
  holds(share, share, share, (s, t, r) => {
    const [angle, z, radius] = [4 * s, 16 * t - 4, 2 + 10 * r];
    const foot = projectToSurface(wall, [radius * Math.cos(angle), radius * Math.sin(angle), z]);
    const wanted = [5 * Math.cos(angle), 5 * Math.sin(angle), Math.min(8, Math.max(0, z))];
    expect(distance(foot.at.point, wanted)).toBeLessThan(1e-9);
  });
});

describe('approximation', () => {
  const helix = (t) => [1e6 + 10 * Math.cos(t), 10 * Math.sin(t), t];
  const worst = (curve, path, to) =>
    Math.max(
      ...Array.from({ length: 998 }, (_, k) => distance(curveAt(curve, (to * k) / 997).point, path((to * k) / 997))),
    );

  test.each([1e-2, 1e-5, 1e-8])('follows a helix within %d, and states its error', (tolerance) => {
    const { curve, error } = approximateCurve(helix, [0, 9], tolerance);
    expect(error).toBeLessThanOrEqual(tolerance);
    expect(worst(curve, helix, 9)).toBeLessThan(1.1 * error + 1e-9);
    expect([...curve.poles.slice(-3)]).toEqual(helix(9));
  });

  test('gives paths one knot vector, and keeps a corner at a break', () => {
    const corner = (t) => [t, Math.abs(t - 2), 0];
    const [first, second] = approximateCurves([helix, corner], [0, 2, 9], 1e-4, { continuity: 0 });
    expect(second.curve.knots).toEqual(first.curve.knots);
    expect(worst(second.curve, corner, 9)).toBeLessThan(1e-11);
  });

  test('says how far it stays from a path that it cannot follow', () => {
    expect(approximateCurve((t) => [t, t > 0.3 ? 1 : 0, 0], [0, 1], 1e-6).error).toBeGreaterThan(0.1);
  });
});
