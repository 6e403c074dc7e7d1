import { interpolate } from 'pnsurf';
import * as paper from 'pnsurf/paper';
import { describe, expect, test } from 'vitest';
import { evaluateCurve } from '../../src/geometry/nurbs/evaluate.js';
import { apart, minus } from '../support/shapes.js';
import { failure, paperGrid, PLACES } from './enneper.js';
import { offsetError } from './offset-error.js';

const { coonsPatch, coonsSurface, fergusonCubic, fromIsotropic, interpolateBiarcs, parabolicBiarc } = paper;
const { sin, cos, exp } = Math;

/** The sides of a surface that is given with its derivatives. */
function sidesOf(surface) {
  const c = (v) => (t) => ({ point: surface(t, v).point, tangent: surface(t, v).du });
  const d = (u) => (t) => ({ point: surface(u, t).point, tangent: surface(u, t).dv });
  return { c0: c(0), c1: c(1), d0: d(0), d1: d(1) };
}

const through = (curve, sides) =>
  Object.fromEntries(Object.entries(sides).map(([name, side]) => [name, curve(side(0), side(1))]));

const wavy = (shift) => (s, v) => {
  const u = s + shift;
  return { point: [u, v, sin(3 * u) * exp(v)], du: [1, 0, 3 * cos(3 * u) * exp(v)], dv: [0, 1, sin(3 * u) * exp(v)] };
};

/** In the isotropic model, a lopsided relative of a sphere. */
const lopsided = (u, v) => ({
  point: [u, v, 1 + u * u + v * v + 0.1 * u ** 3],
  du: [1, 0, 2 * u + 0.3 * u * u],
  dv: [0, 1, 2 * v],
});

describe('boundary curves', () => {
  const start = { point: [1, 2, 3], tangent: [4, 0, -1] };
  const end = { point: [3, 1, 0], tangent: [1, -2, 2] };

  test.each([
    [3, fergusonCubic],
    [2, parabolicBiarc],
  ])('the one of degree %d meets its ends', (degree, make) => {
    const curve = make(start, end);
    expect(curve.degree).toBe(degree);
    [start, end].forEach(({ point, tangent }, t) => {
      expect(apart(evaluateCurve(curve, t).point, point)).toBeLessThan(1e-14);
      expect(apart(evaluateCurve(curve, t).tangent, tangent)).toBeLessThan(1e-14);
    });
  });
});

describe('a Coons patch', () => {
  const patch = coonsPatch(sidesOf(wavy(0)));

  test('holds its four curves, and has the derivatives that it claims', () => {
    for (const [u, v] of PLACES.filter((place) => place.some((t) => t % 1 === 0))) {
      expect(apart(patch(u, v).point, wavy(0)(u, v).point)).toBeLessThan(1e-14);
    }
    const slope = (part, h, k) =>
      minus(patch(0.3 + h, 0.6 + k)[part], patch(0.3 - h, 0.6 - k)[part]).map((x) => x / 2e-5);
    expect(apart(slope('point', 1e-5, 0), patch(0.3, 0.6).du)).toBeLessThan(1e-8);
    expect(apart(slope('point', 0, 1e-5), patch(0.3, 0.6).dv)).toBeLessThan(1e-8);
    expect(apart(slope('du', 0, 1e-5), patch(0.3, 0.6).duv)).toBeLessThan(1e-8);
  });

  test('joins its neighbour with C1 continuity', () => {
    const next = coonsPatch(sidesOf(wavy(1)));
    for (const v of [0.2, 0.7]) expect(apart(patch(1, v).du, next(0, v).du)).toBeLessThan(1e-14);
  });

  test('needs curves that meet', () => {
    const boundary = { ...sidesOf(wavy(0)), d1: sidesOf(wavy(0.1)).d1 };
    expect(() => coonsPatch(boundary)).toThrow(failure('bad-option', /c0\(1\) .* d1\(0\)/));
  });
});

describe('its pull-back', () => {
  const cubics = through(fergusonCubic, sidesOf(lopsided));
  const biarcs = through(parabolicBiarc, sidesOf(lopsided));

  test('from cubics is the surface that the isotropic one stands for', () => {
    const surface = coonsSurface(cubics);
    for (const [u, v] of PLACES)
      expect(apart(surface.point(u, v), fromIsotropic(lopsided(u, v)).point)).toBeLessThan(1e-13);
    expect(offsetError(surface, 0.5)).toBeLessThan(1e-12);
  });

  test('from mixed curves over any range of knots follows the Coons patch', () => {
    const boundary = { ...cubics, c0: { ...biarcs.c0, knots: biarcs.c0.knots.map((t) => 2 + 4 * t) }, d1: biarcs.d1 };
    const surface = coonsSurface(boundary);
    expect(surface.patchCount).toBe(4);
    for (const [u, v] of PLACES) {
      expect(apart(surface.point(u, v), fromIsotropic(coonsPatch(boundary)(u, v)).point)).toBeLessThan(1e-13);
    }
    expect(offsetError(surface, 0.5)).toBeLessThan(1e-12);
  });

  test('refuses what it cannot represent exactly, and folds', () => {
    const rational = { ...cubics.c0, weights: Float64Array.of(1, 2, 1, 1) };
    expect(() => coonsSurface({ ...cubics, c0: rational })).toThrow(failure('bad-option', /c0 must be a polynomial/));
    const kinked = { ...cubics.c0, degree: 1, knots: [0, 0, 0.3, 0.6, 1, 1] };
    expect(() => coonsSurface({ ...cubics, c0: kinked })).toThrow(failure('creased', /0\.3/));
    const wild = through(fergusonCubic, sidesOf(wavy(0)));
    expect(() => coonsSurface(wild)).toThrow(failure('folded', /folds in 1 patch/));
    expect(coonsSurface(wild, { allowFolds: true }).folds).toHaveLength(1);
    const flat = (u, v) => ({ point: [u, v, 0], du: [1, 0, 0], dv: [0, 1, 0] });
    expect(() => coonsSurface(through(fergusonCubic, sidesOf(flat)))).toThrow(failure('folded', /one point/));
  });
});

test("biarcs interpolate the paper's example, close to its cubics", () => {
  const surface = interpolateBiarcs(paperGrid);
  expect(surface.patchCount).toBe(16);
  paperGrid.points.forEach((row, i) =>
    row.forEach((point, j) => {
      expect(apart(surface.point(i / 2, j / 2), point)).toBeLessThan(1e-14);
      expect(apart(surface.normal(i / 2, j / 2), paperGrid.normals[i][j])).toBeLessThan(1e-14);
    }),
  );
  const gap = apart(surface.point(0.1, 0.7), interpolate(paperGrid, { rule: 'published' }).point(0.1, 0.7));
  expect(gap).toBeGreaterThan(1e-5);
  expect(gap).toBeLessThan(1e-2);
  expect(offsetError(surface, 0.02)).toBeLessThan(1e-12);
  expect(() => interpolateBiarcs(paperGrid, { tangentScale: 1 })).toThrow(failure('folded'));
});
