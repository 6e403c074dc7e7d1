import { expect } from 'vitest';
import { apart, inner, minus, outer, steps, unit } from './shapes.js';

/** De Boor's algorithm on homogeneous points: the value and the first derivative. */
function deBoor(points, knots, degree, t) {
  let span = degree;
  while (span < points.length - 1 && t >= knots[span + 1]) span++;
  const d = points.slice(span - degree, span + 1);
  let slope;
  for (let r = 1; r <= degree; r++) {
    for (let j = degree; j >= r; j--) {
      const [low, high] = [knots[span - degree + j], knots[span + 1 + j - r]];
      if (r === degree) slope = d[j].map((x, c) => (degree * (x - d[j - 1][c])) / (high - low));
      d[j] = d[j].map((x, c) => d[j - 1][c] + ((t - low) / (high - low)) * (x - d[j - 1][c]));
    }
  }
  return [d[degree], slope];
}

/** A plain evaluator of a patch's poles and weights, which shares no code with the library. */
export function referenceAt({ degreeU, degreeV, knotsU, knotsV, poles, weights }, u, v) {
  const columns = knotsV.length - degreeV - 1;
  const origin = [...poles.slice(0, 3)];
  const rows = Array.from({ length: weights.length / columns }, (_, i) => {
    const row = Array.from({ length: columns }, (_, j) => {
      const k = i * columns + j;
      return [0, 1, 2].map((c) => (poles[3 * k + c] - origin[c]) * weights[k]).concat(weights[k]);
    });
    return deBoor(row, knotsV, degreeV, v);
  });
  const [[value, alongU], [alongV]] = [0, 1].map((order) =>
    deBoor(
      rows.map((row) => row[order]),
      knotsU,
      degreeU,
      u,
    ),
  );
  const x = value.slice(0, 3).map((c) => c / value[3]);
  const [du, dv] = [alongU, alongV].map((slope) => x.map((c, k) => (slope[k] - slope[3] * c) / value[3]));
  return { point: x.map((c, k) => c + origin[k]), du, dv, normal: unit(outer(du, dv)) };
}

const within = ({ knotsU, knotsV }, s, t) => [
  knotsU[0] + s * (knotsU.at(-1) - knotsU[0]),
  knotsV[0] + t * (knotsV.at(-1) - knotsV[0]),
];

/** The largest gap and angle between patches of one region that share a side, across a closure too. */
export function jointsOf(surface) {
  const patches = surface.patches();
  const starts = new Map(patches.map((p) => [`${p.region} ${p.knotsU[0]} ${p.knotsV[0]}`, p]));
  const wrap = (t, closed) => (closed && t === 1 ? 0 : t);
  let [gap, angle, count] = [0, 0, 0];
  for (const patch of patches) {
    const below = starts.get(`${patch.region} ${wrap(patch.knotsU.at(-1), surface.layout.closedU)} ${patch.knotsV[0]}`);
    const beside = starts.get(
      `${patch.region} ${patch.knotsU[0]} ${wrap(patch.knotsV.at(-1), surface.layout.closedV)}`,
    );
    for (const [other, here, there] of [
      [below, [1, 0.37], [0, 0.37]],
      [beside, [0.37, 1], [0.37, 0]],
    ]) {
      if (!other) continue;
      const [a, b] = [referenceAt(patch, ...within(patch, ...here)), referenceAt(other, ...within(other, ...there))];
      gap = Math.max(gap, apart(a.point, b.point));
      angle = Math.max(angle, apart(a.normal, b.normal));
      count++;
    }
  }
  return { gap, angle, count };
}

/** What must hold of every surface, at any scale: lengths are compared as shares of its size. */
export function checkInvariants(surface, { rounding = 1e-12, most = 12 } = {}) {
  const { size, safeOffset, layout } = surface;
  const d = Math.max(-size / 10, (safeOffset.min ?? -Infinity) / 2);
  const [faces, moved] = [surface.faces(), surface.offset(d).faces()];
  expect(faces).toHaveLength(surface.faceCount);
  expect(surface.patches()).toHaveLength(surface.patchCount);
  expect([...surface.folds, ...surface.undecided]).toEqual([]);
  faces.forEach((face, k) => {
    expect(face.weights.every((w) => w > 1e-8 && w <= 1)).toBe(true);
    expect(moved[k].weights).toBe(face.weights);
  });
  const chosen = new Set(steps(most).map((t) => Math.round(t * (faces.length - 1))));
  for (const k of chosen) {
    for (const at of [within(faces[k], 0.31, 0.77), within(faces[k], 0.9, 0.05)]) {
      const base = referenceAt(faces[k], ...at);
      const normal = base.normal.map((x) => layout.orientation * x);
      const own = surface.evaluate(...at);
      expect(apart(own.point, base.point) / size).toBeLessThan(rounding);
      expect(apart(own.normal, normal)).toBeLessThan(1e3 * rounding);
      expect(apart(own.du, base.du) / size).toBeLessThan(1e4 * rounding);
      const step = minus(referenceAt(moved[k], ...at).point, base.point);
      expect(
        apart(
          step,
          normal.map((x) => d * x),
        ) / size,
      ).toBeLessThan(100 * rounding);
    }
  }
}

/** Whether dense samples find a place where the offset at `d` runs against the sheet's orientation. */
export function showsFold(surface, d = 0, count = 81) {
  const offset = surface.offset(d, { allowFolds: true });
  return steps(count).some((u) =>
    steps(count).some((v) => {
      const { du, dv, normal } = offset.evaluate(u, v);
      return !(surface.layout.orientation * inner(outer(du, dv), normal) > 0);
    }),
  );
}
