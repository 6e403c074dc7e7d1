// Whether facets whose vertices lie on a cylinder, cone, sphere or torus stand for it. Few vertices lie on some such
// surface by chance, any two circles lie on a cone or a sphere, and every smooth shape is nearly a torus in the small.
import { pointToLocal } from '../../../geometry/placement.js';
import { unwrap } from '../../../geometry/project.js';
import { quantile } from '../../../math/quantile.js';
import { meanOf, moments, symmetricEigen } from '../../../math/symmetric-eigen.js';
import { dot, vectorAt } from '../../../math/vec3.js';
import type { HalfEdges } from '../mend/half-edges.js';
import { areaOf, verticesOf, type Facet } from './facets.js';
import { Gauge, type RoundSurface } from './fit-vertices.js';

/** A few more than the surface has unknowns. */
export const FEWEST_VERTICES = { cylinder: 6, cone: 8, sphere: 7, torus: 12 } as const;
const UNKNOWNS = { cylinder: 5, cone: 6, sphere: 4, torus: 7 } as const;
/** Each spare vertex that is ten times nearer to the surface than the facets sag counts one. Fewer let chance in. */
const DIGITS_OF_EVIDENCE = 11;
/** So many vertices need no such count, and may be noisy. */
const MANY_VERTICES = 100;
/** A strip with fewer vertices is taken to have two ends. */
const SHORTEST_RING = 16;
/** Vertices this many tolerances apart lie on different circles or rulings. */
const LEVEL_GAP = 4;
/** Steps round a circle that differ by less than this share are a mesher's. */
const EVEN_STEPS = 0.05;
/** In radians. A plane that leans less against the surface is tangent to it. */
const TANGENT = 2e-3;
/** A flat leans this many times as much as the facets beside it, and half as much again as most in the face. */
const [FLAT_AMONG_NEIGHBOURS, FLAT_AMONG_ALL] = [1.8, 1.5];

/** The greatest angle between a facet and the surface at its vertices, or Infinity if one of them is off it. */
export function leanOf(points: Float64Array, { vertices, normal }: Facet, gauge: Gauge, tolerance: number): number {
  let least = 1;
  for (const vertex of vertices) {
    if (!(Math.abs(gauge.measure(points, vertex)) <= tolerance)) return Infinity;
    if (gauge.radius <= LEVEL_GAP * tolerance) continue;
    least = Math.min(
      least,
      Math.abs(normal[0] * gauge.normal[0] + normal[1] * gauge.normal[1] + normal[2] * gauge.normal[2]),
    );
  }
  return Math.acos(least);
}

/** The facets that are flats cut into the surface, as on a D-shaft or a ground ball, though their corners lie on it. */
export function flatsAmong(
  { points }: HalfEdges,
  surface: RoundSurface,
  facets: readonly Facet[],
  tolerance: number,
): Set<Facet> {
  const gauge = new Gauge(surface);
  const leans = new Map(facets.map((facet) => [facet, leanOf(points, facet, gauge, tolerance)]));
  let half = areaOf(facets) / 2;
  const usual = leans.get(
    facets.toSorted((a, b) => leans.get(a)! - leans.get(b)!).find(({ area }) => (half -= area) <= 0)!,
  )!;
  const isFlat = (facet: Facet): boolean => {
    if (facet.vertices.length < 4 || Math.abs(gauge.measure(facet.centre, 0)) <= 3 * tolerance) return false;
    // A disc may be tangent to a torus all round, and then does not lean at all.
    const isDisc = facet.triangles.length < facet.vertices.length;
    if ((surface.kind === 'sphere' || (surface.kind === 'torus' && isDisc)) && facet.vertices.length > 6) return true;
    const beside = facet.neighbours.reduce((most, other) => Math.max(most, leans.get(other) ?? 0), 0);
    return leans.get(facet)! > Math.max(FLAT_AMONG_NEIGHBOURS * beside, FLAT_AMONG_ALL * usual);
  };
  return new Set(facets.filter(isFlat));
}

/** The steps between the distinct values. */
function stepsOf(values: readonly number[], gap: number): number[] {
  const sorted = Float64Array.from(values).sort();
  return [...sorted.map((value, k) => value - (sorted[k - 1] ?? value))].filter((step) => step > gap);
}

const areEven = (steps: readonly number[]): boolean =>
  steps.every((step) => Math.abs(step / steps[0] - 1) < EVEN_STEPS);

/** Whether no vertex lies inside, by Euler's formula for a disc or a ring. */
export const isStrip = (facets: readonly Facet[], vertices: readonly number[]): boolean =>
  facets.reduce((sum, facet) => sum + facet.triangles.length, 0) <=
  vertices.length - (vertices.length < SHORTEST_RING ? 2 : 0);

/** The facets outside that meet these without a crease. */
export function ringAround(facets: readonly Facet[]): readonly Facet[] {
  if (facets.length === 1) return facets[0].neighbours;
  const own = new Set(facets);
  return [...new Set(facets.flatMap(({ neighbours }) => neighbours.filter((other) => !own.has(other))))];
}

/** @param widestStep In radians: a polygon whose sides span more of a turn is no circle. */
export function standsFor(
  mesh: HalfEdges,
  surface: RoundSurface,
  facets: readonly Facet[],
  tolerance: number,
  widestStep: number,
): boolean {
  const { points } = mesh;
  const vertices = verticesOf(facets);
  const gauge = new Gauge(surface);
  if (vertices.length < FEWEST_VERTICES[surface.kind]) return false;
  const sag = quantile(
    facets.map(({ centre }) => Math.abs(gauge.measure(centre, 0))),
    0.5,
  );
  const worst = vertices.reduce(
    (most, vertex) => Math.max(most, Math.abs(gauge.measure(points, vertex))),
    mesh.rounding / 4,
  );
  // Flat quads are no chance either: a mesher makes them between the rulings and circles of such a surface.
  const spare =
    vertices.length - UNKNOWNS[surface.kind] + 2 * facets.filter((facet) => facet.vertices.length > 3).length;
  if (vertices.length < MANY_VERTICES && !(spare * Math.log10(sag / worst) >= DIGITS_OF_EVIDENCE)) return false;
  const gap = LEVEL_GAP * tolerance;
  if (surface.kind === 'sphere') {
    if (isStrip(facets, vertices)) return false;
    const own = Float64Array.from(vertices.flatMap((vertex) => vectorAt(points, vertex)));
    return symmetricEigen(moments(own, meanOf(own))).every(
      ({ vector }) =>
        stepsOf(
          vertices.map((vertex) => dot(vectorAt(points, vertex), vector)),
          gap,
        ).length >= 3,
    );
  }

  const polar = new Map(
    vertices.map((vertex) => {
      const [x, y, z] = pointToLocal(surface.placement, vectorAt(points, vertex));
      return [vertex, { angle: Math.atan2(y, x), radius: Math.hypot(x, y), z }];
    }),
  );
  const offAxis = (some: readonly number[]): { angle: number; radius: number; z: number }[] =>
    some.map((vertex) => polar.get(vertex)!).filter(({ radius }) => radius > gap);
  const anglesOf = (some: readonly number[]): number[] =>
    offAxis(some).map(({ angle }, _, all) => unwrap(angle, all[0].angle));
  const spans = facets.map((facet) => stepsOf(anglesOf(facet.vertices), 0).reduce((a, b) => a + b, 0));
  if (quantile(spans, 0.5) >= widestStep) return false;
  const all = offAxis(vertices);
  const around = stepsOf(
    anglesOf(vertices),
    gap /
      quantile(
        all.map(({ radius }) => radius),
        0.1,
      ),
  );
  const touches = (facet: Facet): boolean =>
    facet.vertices.some((vertex) => {
      if (!polar.has(vertex)) return false;
      gauge.measure(points, vertex);
      return Math.abs(dot(facet.normal, vectorAt(gauge.normal, 0))) > Math.cos(TANGENT);
    });
  // Any three points lie on a circle, and so do four symmetric ones. Even steps and a tangent each say as much as a point.
  const isArc = (steps: readonly number[]): boolean =>
    steps.length >= 4 ||
    (steps.length >= 2 && areEven(steps) && (steps.length === 3 || ringAround(facets).some(touches)));
  if (surface.kind !== 'torus') return isArc(around);
  const tube = all.map(({ radius, z }) => Math.atan2(z, radius - surface.major));
  return (
    around.length >= 2 &&
    isArc(
      stepsOf(
        tube.map((angle) => unwrap(angle, tube[0])),
        gap / surface.minor,
      ),
    )
  );
}
