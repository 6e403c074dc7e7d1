// Surfaces of revolution in closed form, as sheets. They owe nothing to interpolation or fitting.
import { PatchSheet } from '../../src/pn/patch-sheet.js';

export const COMPASS = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
];

/** Quarters `from` to `to` of `quarters`, on the unit circle from the compass point `start`. */
function arc(from, to, quarters, start = 0) {
  const steps = Array.from({ length: 2 * (to - from) + 1 }, (_, k) => 2 * from + k);
  const knots = steps.filter((k) => k % 2 === 0).flatMap((k) => [k / 2 / quarters, k / 2 / quarters]);
  return {
    degree: 2,
    knots: [knots[0], ...knots, knots.at(-1)],
    directions: steps.map((k) => COMPASS[(k + start) % 8]),
    weights: steps.map((k) => (k % 2 ? Math.SQRT1_2 : 1)),
  };
}

/** A profile in (radius, height), run upwards on the outside. */
const roundProfile = (centre, radius, quarters, start) => ({
  quarters,
  part(from, to) {
    const part = arc(from, to, quarters, start);
    return { ...part, points: part.directions.map(([r, z]) => [centre + radius * r, radius * z]) };
  },
});

const straightProfile = (from, to, normal) => ({
  quarters: 1,
  part: () => ({ degree: 1, knots: [0, 0, 1, 1], weights: [1, 1], points: [from, to], directions: [normal, normal] }),
});

/**
 * Turns a profile about the z axis with u. `cuts` lists the faces as ranges of quarters: [u0, u1, v0, v1].
 * With `inwards` the normals oppose du × dv.
 */
function revolve(profile, layout, safe, { turn = 4, cuts, inwards = false, origin = [0, 0, 0], trim } = {}) {
  const sign = inwards ? -1 : 1;
  const faces = (cuts ?? [[0, turn, 0, profile.quarters]]).map(([u0, u1, v0, v1], region) => {
    const [round, along] = [arc(u0, u1, turn), profile.part(v0, v1)];
    const sweep = (pairs) => round.directions.flatMap(([x, y]) => pairs.flatMap(([r, z]) => [r * x, r * y, z]));
    return {
      region,
      degreeU: 2,
      degreeV: along.degree,
      knotsU: round.knots,
      knotsV: along.knots,
      poles: Float64Array.from(sweep(along.points), (x, k) => x + origin[k % 3]),
      normals: Float64Array.from(sweep(along.directions), (x) => sign * x),
      weights: Float64Array.from(round.weights.flatMap((w) => along.weights.map((other) => w * other))),
    };
  });
  const limits = safe.map((limit) => limit && sign * limit);
  const [min, max] = inwards ? limits.reverse() : limits;
  return new PatchSheet({
    faces,
    layout: { closedU: turn === 4, closedV: false, pinched: [], orientation: sign, ...layout, ...(trim && { trim }) },
    safeOffset: { min, max },
  });
}

/** Radius 10, height 30. */
export const cylinder = (options) => revolve(straightProfile([10, 0], [10, 30], [1, 0]), {}, [-10, null], options);
/** Radius 10. */
export const sphere = (options) => revolve(roundProfile(0, 10, 2, 6), { pinched: ['v0', 'v1'] }, [-10, null], options);
export const hemisphere = (options) => revolve(roundProfile(0, 10, 1, 0), { pinched: ['v1'] }, [-10, null], options);
/** Radii 40 and 15. */
export const torus = (options) => revolve(roundProfile(40, 15, 4, 0), { closedV: true }, [-15, 25], options);

/** The plane z = 0 with x = 100 u and y = 100 v, cut into the given rectangles. */
export const plate = (rects, trim) =>
  new PatchSheet({
    faces: rects.map(({ u0, u1, v0, v1 }) => ({
      region: 0,
      degreeU: 1,
      degreeV: 1,
      knotsU: [u0, u0, u1, u1],
      knotsV: [v0, v0, v1, v1],
      poles: Float64Array.of(u0, v0, 0, u0, v1, 0, u1, v0, 0, u1, v1, 0).map((x) => 100 * x),
      normals: Float64Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1),
      weights: Float64Array.of(1, 1, 1, 1),
    })),
    layout: { closedU: false, closedV: false, pinched: [], orientation: 1, ...(trim && { trim }) },
    safeOffset: { min: null, max: null },
  });
