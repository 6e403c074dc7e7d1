const { sin, cos, PI } = Math;
const mm = (t) => 100 * t - 50;
const height = (f) => (u, v) => [mm(u), mm(v), f(mm(u), mm(v))];
const ring = (major, minor, tube, turn) => [
  (major + minor * cos(tube)) * cos(turn),
  (major + minor * cos(tube)) * sin(turn),
  minor * sin(tube),
];

/** Closed forms on [0, 1]², in millimetres. */
export const shapes = {
  bowl: height((x, y) => -(x * x + x * y + y * y) / 200),
  saddle: height((x, y) => (x * y) / 100),
  plane: height((x, y) => 0.3 * x - 0.2 * y),
  cylinder: (u, v) => [30 * sin(2.4 * u - 1.2), mm(v), 30 * cos(2.4 * u - 1.2)],
  wave: height((x, y) => 8 * sin(x / 16) * cos(y / 20)),
  monkey: height((x, y) => (x ** 3 - 3 * x * y * y) / 15000),
  torusPart: (u, v) => ring(40, 15, 0.6 + 2 * v, 1.5 * u),
  helicoid: (u, v) => [(15 + 30 * u) * cos(3 * v), (15 + 30 * u) * sin(3 * v), 40 * v],
  cone: (u, v) => [(10 - 5 * v) * cos(2 * u), (10 - 5 * v) * sin(2 * u), 30 * v],
  cap: height((x, y) => Math.sqrt(100 ** 2 - x * x - y * y)),
  ripples: height((x, y) => -(x * x + y * y) / 120 + 1.5 * sin(x / 3) * sin(y / 3)),
  tube: (u, v) => [20 * cos(2 * PI * u), 20 * sin(2 * PI * u), 60 * v],
  torus: (u, v) => ring(40, 15, 2 * PI * v, 2 * PI * u),
  sphere: (u, v) => [30 * sin(PI * u) * cos(2 * PI * v), 30 * sin(PI * u) * sin(2 * PI * v), 30 * cos(PI * u)],
  dome: (u, v) => [40 * u * cos(2 * PI * v), 30 * u * sin(2 * PI * v), 15 * (1 - u * u)],
  vase: (u, v) => [(25 + 8 * sin(6 * v)) * cos(2 * PI * u), (25 + 8 * sin(6 * v)) * sin(2 * PI * u), 100 * v],
};

export const minus = (a, b) => a.map((x, c) => x - b[c]);
export const inner = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const outer = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const unit = (a) => a.map((x) => x / Math.hypot(...a));
export const apart = (a, b) => Math.hypot(...minus(a, b));

/** Sixth-order central differences, good to about 1e-12. */
function slope(curve, h = 1e-3) {
  const [a, b, c] = [1, 2, 3].map((k) => minus(curve(k * h), curve(-k * h)));
  return a.map((_, k) => (45 * a[k] - 9 * b[k] + c[k]) / (60 * h));
}

const tangents = (shape, u, v) => [slope((h) => shape(u + h, v)), slope((h) => shape(u, v + h))];

export function normalOf(shape, u, v) {
  const [du, dv] = tangents(shape, u, v);
  if (Math.hypot(...dv) > 1e-9 * Math.hypot(...du)) return unit(outer(du, dv));
  // A pole: two meridians span the tangent plane.
  const spokes = outer(tangents(shape, u, 0)[0], tangents(shape, u, 0.25)[0]);
  return unit(spokes).map((x) => (u < 0.5 ? x : -x));
}

export const steps = (count) => Array.from({ length: count }, (_, k) => k / (count - 1));

/** A grid with normals. `rows` and `columns` are counts, or lists of parameters. */
export function gridOf(shape, rows, columns = rows) {
  const [us, vs] = [rows, columns].map((lines) => (Array.isArray(lines) ? lines : steps(lines)));
  return {
    points: us.map((u) => vs.map((v) => shape(u, v))),
    normals: us.map((u) => vs.map((v) => normalOf(shape, u, v))),
  };
}

/** The distance from a point to a shape, searched from (u, v). */
function distanceTo(shape, point, u, v) {
  for (let step = 0; step < 5; step++) {
    const miss = minus(point, shape(u, v));
    const [du, dv] = tangents(shape, u, v);
    const [e, f, g, p, q] = [inner(du, du), inner(du, dv), inner(dv, dv), inner(du, miss), inner(dv, miss)];
    u += (g * p - f * q) / (e * g - f * f);
    v += (e * q - f * p) / (e * g - f * f);
  }
  return apart(point, shape(u, v));
}

/** The largest distance of a sheet from a shape, on samples that avoid the nodes. */
export function errorOf(sheet, shape, count = 61) {
  const lines = steps(count).map((t) => 0.003 + 0.994 * t);
  return Math.max(...lines.flatMap((u) => lines.map((v) => distanceTo(shape, sheet.point(u, v), u, v))));
}

/** A seeded generator of numbers in [0, 1). */
export function random(seed) {
  let state = seed >>> 0;
  return () => (state = (Math.imul(state ^ (state >>> 15), 747796405) + 2891336453) >>> 0) / 2 ** 32;
}

/** Gaussian noise on the points and on the normals of a grid. */
export function withNoise({ points, normals }, length, angle, seed = 1) {
  const next = random(seed);
  const gauss = () => Math.sqrt(-2 * Math.log(1 - next())) * cos(2 * PI * next());
  const shake = (rows, sigma) => rows.map((row) => row.map((p) => p.map((x) => x + sigma * gauss())));
  return { points: shake(points, length), normals: shake(normals, angle) };
}
