// Fits a cylinder, cone, sphere or torus to vertices alone. A mesh's vertices lie on the true surface and its facets do
// not, so their normals serve only for the first guess. Tens of thousands of these fits are tried, and most fail.
import { placementAbout } from '../../../geometry/placement.js';
import type { AnalyticSurface, Plane } from '../../../geometry/shapes.js';
import { NormalEquations } from '../../../math/normal-equations.js';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  length,
  normalize,
  scale,
  subtract,
  vectorAt,
  type Vec3,
} from '../../../math/vec3.js';

export type RoundSurface = Exclude<AnalyticSurface, Plane>;

/** A small patch of a torus lies in a long curved valley, and may need them all. */
const MAX_STEPS = 25;
/** A step that keeps more than this share of the squared error is the last. Nearer to 1 rejects wrong kinds later. */
const STALLED = 0.7;
const UNKNOWNS = [0, 1, 2, 3, 4, 5, 6, 7];

/** Measures points against a surface without making garbage. The fields describe the last point. */
export class Gauge {
  /** From the axis, and along it. */
  radius = 0;
  height = 0;
  /** The normal, in the point's half-plane and in space. */
  outward = 0;
  upward = 0;
  readonly normal = new Float64Array(3);
  private readonly numbers: Float64Array;
  private readonly isBall: boolean;

  constructor(surface: RoundSurface) {
    const { origin, axis } = surface.placement;
    const angle = surface.kind === 'cone' ? surface.angle : 0;
    const sizes = surface.kind === 'torus' ? [surface.minor, surface.major] : [surface.radius, 0];
    this.numbers = Float64Array.from([...origin, ...axis, ...sizes]);
    this.isBall = surface.kind === 'torus' || surface.kind === 'sphere';
    this.outward = Math.cos(angle);
    this.upward = -Math.sin(angle);
  }

  /** The distance along the surface's normal. */
  measure(points: ArrayLike<number>, index: number): number {
    const { numbers: s, normal } = this;
    let x = points[3 * index] - s[0];
    let y = points[3 * index + 1] - s[1];
    let z = points[3 * index + 2] - s[2];
    const height = (this.height = x * s[3] + y * s[4] + z * s[5]);
    x -= height * s[3];
    y -= height * s[4];
    z -= height * s[5];
    const radius = (this.radius = Math.sqrt(x * x + y * y + z * z));
    let miss = (radius - s[6]) * this.outward + height * this.upward;
    if (this.isBall) {
      const reach = Math.sqrt((radius - s[7]) ** 2 + height * height);
      this.outward = (radius - s[7]) / reach;
      this.upward = height / reach;
      miss = reach - s[6];
    }
    const share = radius > 0 ? this.outward / radius : 0;
    normal[0] = share * x + this.upward * s[3];
    normal[1] = share * y + this.upward * s[4];
    normal[2] = share * z + this.upward * s[5];
    return miss;
  }
}

export interface VertexFit {
  readonly surface: RoundSurface;
  /** The largest distance of a vertex, and the sum of their squares. */
  readonly worst: number;
  readonly cost: number;
}

function measured(surface: RoundSurface, points: Float64Array, vertices: readonly number[]): VertexFit {
  const gauge = new Gauge(surface);
  let [worst, cost] = [0, 0];
  for (const vertex of vertices) {
    const miss = gauge.measure(points, vertex);
    worst = Math.max(worst, Math.abs(miss));
    cost += miss * miss;
  }
  return { surface, worst, cost };
}

/** `step` is a shift, a turn about `pivot` and two sizes, all as lengths at the distance `lever`. */
function moved(surface: RoundSurface, step: Float64Array, pivot: Vec3, lever: number): RoundSurface {
  const { origin, axis, reference } = surface.placement;
  const turn = vectorAt(step, 1);
  const shifted = addScaled(add(origin, vectorAt(step, 0)), cross(turn, subtract(origin, pivot)), 1 / lever);
  const placement = placementAbout(shifted, addScaled(axis, cross(turn, axis), 1 / lever), reference);
  if (surface.kind === 'torus')
    return { kind: 'torus', placement, major: surface.major + step[7], minor: surface.minor + step[6] };
  const radius = surface.radius + step[6];
  if (surface.kind === 'cone') return { kind: 'cone', placement, radius, angle: surface.angle + step[7] / lever };
  return { kind: surface.kind, placement, radius };
}

/** The surface near `start` with the least squared distances, by Levenberg and Marquardt. Its axis turns if it may. */
export function fitVertices(
  start: RoundSurface,
  points: Float64Array,
  vertices: readonly number[],
  mayTurn = true,
): VertexFit {
  const pivot = vectorAt(points, vertices[0]);
  const lever = vertices.reduce((most, vertex) => Math.max(most, distance(vectorAt(points, vertex), pivot)), 0);
  const [row, target] = [new Float64Array(8), new Float64Array(1)];
  let fit = measured(start, points, vertices);
  for (let [step, damping] = [0, 1e-7]; step < MAX_STEPS && fit.worst > 1e-11 * lever && damping < 1; step++) {
    const { surface } = fit;
    const gauge = new Gauge(surface);
    const n = gauge.normal;
    const equations = NormalEquations.banded(8, 8);
    for (const vertex of vertices) {
      target[0] = gauge.measure(points, vertex);
      const x = (points[3 * vertex] - pivot[0]) / lever;
      const y = (points[3 * vertex + 1] - pivot[1]) / lever;
      const z = (points[3 * vertex + 2] - pivot[2]) / lever;
      row.set(n);
      row[3] = y * n[2] - z * n[1];
      row[4] = z * n[0] - x * n[2];
      row[5] = x * n[1] - y * n[0];
      row[6] = surface.kind === 'cone' ? gauge.outward : 1;
      if (surface.kind === 'torus') row[7] = gauge.outward;
      if (surface.kind === 'cone')
        row[7] = (gauge.height * gauge.outward - (gauge.radius - surface.radius) * gauge.upward) / lever;
      equations.add(UNKNOWNS, row, target);
    }
    for (const k of UNKNOWNS)
      equations.matrix.entries[equations.matrix.rows[k] + k] +=
        (mayTurn || k < 3 || k > 5 ? damping : 1e30) * vertices.length;
    const next = measured(moved(surface, equations.solve(), pivot, lever), points, vertices);
    if (!(next.cost < fit.cost)) {
      damping *= 300;
      continue;
    }
    const hasStalled = next.cost > STALLED * fit.cost;
    [fit, damping] = [next, Math.max(1e-14, damping / 30)];
    if (hasStalled) break;
  }
  return fit;
}

/** In radians. An axis that is further from a likely direction is not tried in it. */
const NEARLY_PARALLEL = 2e-3;

/**
 * The fit with its axis along x, y or z, or from a cone's tip to the middle of the other vertices, if that does as well
 * as their `rounding` can tell. The tip and one ring alone would leave the axis loose.
 */
export function trued(fit: VertexFit, points: Float64Array, vertices: readonly number[], rounding: number): VertexFit {
  const { surface } = fit;
  const { origin, axis, reference } = surface.placement;
  const likely: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  if (surface.kind === 'cone') {
    const tip = addScaled(origin, axis, -surface.radius / Math.tan(surface.angle));
    const all = vertices.map((vertex) => vectorAt(points, vertex));
    const nearest = all.reduce((a, b) => (distance(b, tip) < distance(a, tip) ? b : a));
    likely.push(normalize(all.map((point) => subtract(point, nearest)).reduce(add)));
  }
  for (const direction of likely.filter((one) => length(cross(one, axis)) < NEARLY_PARALLEL)) {
    const placement = placementAbout(origin, scale(direction, dot(direction, axis)), reference);
    const next = fitVertices({ ...surface, placement }, points, vertices, false);
    if (next.worst <= Math.max(1.5 * fit.worst, rounding / 2)) {
      return {
        ...next,
        surface: { ...next.surface, placement: { ...placement, origin: next.surface.placement.origin } },
      };
    }
  }
  return fit;
}
