/** What the curvature map can show. `power` is that of the inverse length. */
export const CURVATURES = {
  mean: { power: 1, of: (k1: number, k2: number) => (k1 + k2) / 2, ends: ['concave', 'convex'] },
  gaussian: { power: 2, of: (k1: number, k2: number) => k1 * k2, ends: ['saddle', 'dome or bowl'] },
  tightest: { power: 1, of: (k1: number, k2: number) => (k1 + k2 < 0 ? k1 : k2), ends: ['concave', 'convex'] },
};

export type CurvatureKind = keyof typeof CURVATURES;

/** The scale covers this share of the vertices, so that one spike does not wash the map out. */
const COVERED = 0.98;
/** In units of the model's size. On a plane the scale stops here instead of magnifying rounding. */
const SMALLEST_SCALE = 1e-3;

export interface CurvatureMap {
  /** For each vertex; -1 and 1 are the ends of the legend. */
  readonly shades: Float32Array;
  /** The curvature at the legend's upper end, in the user's unit and with two digits. */
  readonly limit: number;
}

/** `curvatures` holds the principal ones of each vertex, in units of `size`. */
export function curvatureMap(curvatures: Float32Array, kind: CurvatureKind, size: number): CurvatureMap {
  const { of, power } = CURVATURES[kind];
  const values = new Float32Array(curvatures.length / 2).map((_, k) => of(curvatures[2 * k], curvatures[2 * k + 1]));
  const covered = values.map(Math.abs).sort()[Math.floor(COVERED * (values.length - 1))];
  const limit = Number((Math.max(covered, SMALLEST_SCALE) / size ** power).toPrecision(2));
  return { shades: values.map((value) => value / (limit * size ** power)), limit };
}
