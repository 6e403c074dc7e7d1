import fc from 'fast-check';
import { interpolate } from 'pnsurf';
import { describe, expect, it } from 'vitest';
import { referenceAt, showsFold } from '../support/reference.js';
import { gridOf, inner, shapes, steps, withNoise } from '../support/shapes.js';

const holds = (knots, t) => t >= knots[0] && t <= knots.at(-1);

/** The offsets at which densely sampled curvatures first give a fold. */
function sampledRange(surface, count) {
  const curvatures = steps(count).flatMap((u) => steps(count).flatMap((v) => surface.evaluate(u, v).curvatures));
  const [least, most] = [Math.min, Math.max].map((pick) => curvatures.reduce((a, b) => pick(a, b)));
  return { min: most > 0 ? -1 / most : -Infinity, max: least < 0 ? -1 / least : Infinity };
}

describe('the safe offset range', () => {
  it.each([
    ['cylinder', 30],
    ['cone', (5 * Math.hypot(30, 5)) / 30],
    ['cap', 100],
  ])('tends to the closed form on a %s', (name, radius) => {
    const misses = [5, 9, 33].map((nodes) =>
      Math.abs(interpolate(gridOf(shapes[name], nodes)).safeOffset.min / radius + 1),
    );
    expect(misses[1]).toBeLessThan(0.015);
    expect(misses[2]).toBeLessThan(0.008);
    expect(misses[2]).toBeLessThan(misses[0]);
  });

  it.each(['wave', 'saddle', 'monkey', 'torusPart', 'helicoid'])(
    'is within one percent of the sampled range on the %s',
    (name) => {
      const surface = interpolate(gridOf(shapes[name], 9));
      const sampled = sampledRange(surface, 161);
      for (const side of ['min', 'max']) {
        expect(surface.safeOffset[side] / sampled[side]).toBeLessThanOrEqual(1);
        // Samples see one side of a knot line only, and so overstate the range a little.
        expect(surface.safeOffset[side] / sampled[side]).toBeGreaterThan(0.985);
        // The poles alone, without the source's curvatures, must show a fold just past the limit and none before it.
        const spot = surface.safeOffset[`${side}At`];
        const foldsAt = (share) =>
          surface
            .offset(share * surface.safeOffset[side], { allowFolds: true })
            .patches()
            .filter(({ knotsU, knotsV }) => holds(knotsU, spot.u) && holds(knotsV, spot.v))
            .some(
              (patch) =>
                surface.layout.orientation *
                  inner(referenceAt(patch, spot.u, spot.v).normal, surface.normal(spot.u, spot.v)) <
                0,
            );
        expect([foldsAt(1), foldsAt(1.01)]).toEqual([false, true]);
        const { u, v } = surface.safeOffset[`${side}At`];
        const nudge = (t) => [-1e-9, 1e-9].map((by) => t + by);
        const there = nudge(u).flatMap((s) => nudge(v).flatMap((t) => surface.evaluate(s, t).curvatures));
        expect(Math.max(...there.map((k) => -k * surface.safeOffset[side]))).toBeGreaterThan(0.99);
      }
    },
  );

  it.each(['isotropic', 'mirror'])("refuses an offset through and past a sphere's centre in the %s model", (model) => {
    const cap = interpolate(gridOf(shapes.cap, 9), { model });
    expect(cap.offset(-95).distance).toBe(-95);
    expect(cap.safeOffset.max).toBeNull();
    for (const d of [-100, -150, -1000])
      expect(() => cap.offset(d)).toThrow(expect.objectContaining({ code: 'offset-folds' }));
    expect(() => cap.offset(-60).offset(-60)).toThrow(/offsets from -3\d/);
  });

  it('names the place and the limit, and that limit is accepted', () => {
    const surface = interpolate(gridOf(shapes.cylinder, 9));
    const pattern = /offset -31 folds near \(.*\), cell \(\d, \d\); offsets from (-29\.\d+) up are safe/;
    expect(() => surface.offset(-31)).toThrow(pattern);
    try {
      surface.offset(-31);
    } catch (error) {
      expect(showsFold(surface.offset(Number(pattern.exec(error.message)[1])), 0, 41)).toBe(false);
    }
    expect(showsFold(surface, -31, 41)).toBe(true);
  });
});

describe('proofs on random grids', () => {
  it('agree with dense sampling, of the surface and at both ends of its range', () => {
    const seen = { regular: 0, folded: 0 };
    const cases = fc.record({
      name: fc.constantFrom('bowl', 'saddle', 'wave', 'torusPart', 'plane'),
      model: fc.constantFrom('auto', 'mirror', 'isotropic'),
      noise: fc.constantFrom(0.01, 0.1, 0.5, 2),
      seed: fc.nat(),
    });
    fc.assert(
      fc.property(cases, ({ name, model, noise, seed }) => {
        const surface = interpolate(withNoise(gridOf(shapes[name], 5), noise, noise / 25, seed), {
          model,
          allowFolds: true,
        });
        if (surface.folds.length + surface.undecided.length > 0) {
          seen.folded++;
          expect(surface.safeOffset).toMatchObject({ min: 0, max: 0 });
          return;
        }
        seen.regular++;
        const { min, max } = surface.safeOffset;
        for (const d of [0, min ?? -1e5, max ?? 1e5]) expect(showsFold(surface, d, 49)).toBe(false);
      }),
      { seed: 11, numRuns: 40 },
    );
    expect(seen.regular).toBeGreaterThan(10);
    expect(seen.folded).toBeGreaterThan(5);
  });

  it('find every planted fold', () => {
    const node = fc.integer({ min: 1, max: 5 });
    fc.assert(
      fc.property(
        fc.constantFrom('bowl', 'wave', 'plane'),
        node,
        node,
        fc.integer({ min: 7, max: 12 }),
        (name, i, j, length) => {
          const grid = gridOf(shapes[name], 7);
          const tangentLengths = grid.points.map((row, p) => row.map((_, q) => (p === i && q === j ? [length, 1] : 1)));
          const surface = interpolate(grid, {
            rule: 'published',
            model: name === 'bowl' ? 'isotropic' : 'mirror',
            tangentLengths,
            allowFolds: true,
          });
          const cells = surface.folds.map(({ cell }) => cell.join());
          expect(showsFold(surface, 0, 61)).toBe(true);
          for (const cell of [
            [i - 1, j - 1],
            [i - 1, j],
            [i, j - 1],
            [i, j],
          ])
            expect(cells).toContain(cell.join());
        },
      ),
      { seed: 3, numRuns: 15 },
    );
  });

  it('catch a sheet that turns back between two rows', () => {
    const grid = gridOf(shapes.plane, [0, 0.2, 0.4, 0.6, 0.8, 0.6001, 0.4001], 4);
    expect(() => interpolate(grid)).toThrow(expect.objectContaining({ code: 'folded' }));
  });

  it('refuse a noisy scan, naming places on the part', () => {
    const { folds } = interpolate(withNoise(gridOf(shapes.wave, 31), 0.5, 0.1), { allowFolds: true });
    expect(folds.length).toBeGreaterThan(64);
    for (const { position } of folds) expect(Math.max(...position.map(Math.abs))).toBeLessThan(65);
  });
});
