import { addScaled, scale, subtract } from '../../src/math/vec3.js';
import { lineBetween } from '../../src/geometry/trim/pcurve.js';

/** A shape in closed form as a sheet, so that a mesh's error is the mesher's alone. */
export function exactSheet(shape, { breaks = [0, 1], seamGap = 0, ...layout } = {}, distance = 0) {
  const point = (u, v) => addScaled(shape.point(u, v), shape.normal(u, v), distance);
  const slope = (u, v, du, dv) => scale(subtract(point(u + du, v + dv), point(u - du, v - dv)), 5e5);
  const cuts = seamGap > 0 ? [0, 0.4, 1] : [0, 1];
  return {
    kind: 'sheet',
    size: 150,
    seamGap,
    layout: { closedU: false, closedV: false, pinched: [], orientation: 1, ...layout },
    faces: () =>
      cuts.slice(1).map((u1, region) => ({
        region,
        degreeU: 0,
        degreeV: 0,
        knotsU: [cuts[region], ...breaks.filter((t) => t > cuts[region] && t < u1), u1],
        knotsV: breaks,
      })),
    point,
    normal: shape.normal,
    evaluate: (u, v) => ({ du: slope(u, v, 1e-6, 0), dv: slope(u, v, 0, 1e-6), normal: shape.normal(u, v) }),
    offset: (d) => exactSheet(shape, { breaks, seamGap, ...layout }, distance + d),
  };
}

/** Turns a circle of radius `minor`, centred `major` from the z axis, about that axis. u runs along `arc` of it. */
export function revolvedArc(major, minor, arc) {
  const normal = (u, v) => {
    const [polar, turn] = [arc * u, 2 * Math.PI * v];
    return [Math.sin(polar) * Math.cos(turn), Math.sin(polar) * Math.sin(turn), Math.cos(polar)];
  };
  const centre = (v) => [major * Math.cos(2 * Math.PI * v), major * Math.sin(2 * Math.PI * v), 0];
  return { normal, point: (u, v) => addScaled(centre(v), normal(u, v), minor) };
}

export const plane = { point: (u, v) => [100 * u, 100 * v, 0], normal: () => [0, 0, 1] };

/** Radius 30 and 100 long; u runs around it. */
export const tube = {
  normal: (u) => [Math.cos(2 * Math.PI * u), Math.sin(2 * Math.PI * u), 0],
  point: (u, v) => addScaled([0, 0, 100 * v], tube.normal(u), 30),
};

export const polygon = (...corners) => corners.map((uv, k) => lineBetween(uv, corners[(k + 1) % corners.length]));

export const SQUARE = polygon([0, 0], [1, 0], [1, 1], [0, 1]);

/** A circle as one rational curve. A `turn` of -1 runs clockwise, as a hole does. */
export function circle(u, v, radius, turn) {
  const eighths = Array.from({ length: 9 }, (_, k) => k);
  const reach = (k) => radius * (k % 2 ? Math.SQRT2 : 1);
  const angle = (k) => (turn * (k % 8) * Math.PI) / 4;
  return [
    {
      degree: 2,
      knots: [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
      poles: Float64Array.from(
        eighths.flatMap((k) => [u + reach(k) * Math.cos(angle(k)), v + reach(k) * Math.sin(angle(k)), 0]),
      ),
      weights: Float64Array.from(eighths, (k) => (k % 2 ? Math.SQRT1_2 : 1)),
    },
  ];
}
