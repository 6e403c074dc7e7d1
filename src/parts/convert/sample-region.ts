// Samples of a part of a face, each with the distance and the angle by which it may be missed.
import type { Samples } from '../../construct/forms/samples.js';
import { curveRange } from '../../geometry/curve.js';
import type { Derivatives } from '../../geometry/nurbs/evaluate.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { clamp, evenly } from '../../geometry/parameters.js';
import type { SplineSurface } from '../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import {
  addScaled,
  angleBetween,
  cross,
  distance,
  dot,
  normalize,
  scale,
  subtract,
  type Vec3,
} from '../../math/vec3.js';
import { FaceRegion, isStraight, uvAt } from '../../topology/face-region.js';
import { besideFace, besideLeader, placeUnder, type Leaders, type Target } from './border-targets.js';
import { innerBox, INSET, lookUp, totalOf, type Effort } from './effort.js';
import { LOOSE_ANGLE, SAMPLED_SHARE, type Arc, type FaceTask, type Region } from './face-task.js';

/** The first samples are about so many inside, in at least so many rows each way. */
const [FIRST_SAMPLES, LEAST_ROWS] = [130, 6];
/** Samples along the border for each row, and along an edge that is to stay tangent. */
const [BORDER_DENSITY, TANGENT_DENSITY] = [2, 4];
/** Steps by which a curved arc's share of the rows is measured. */
const ARC_STEPS = 24;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** How far the first piece along a seam may miss the normals. More leaves ripples that grow from piece to piece. */
const LEADING_ANGLE = 0.001;
/** Where the input bends tightly it may miss them by their turn within this share of the tolerance. */
const LEADING_BLUR = 0.3;
/** A normal is not held closer than it turns within this many tolerances, once it is eased or the bend is that tight. */
const [BLUR, TIGHT_BEND] = [0.02, 0.2];
/** Even there it must not be missed by more than this, in radians. */
const WIDEST_ANGLE = 0.5;
/** Loose normals may be missed by this share of the turn of an arc as high as the tolerance, up to so many radians. */
const [LAXNESS, LAXEST_ANGLE] = [0.7, 0.2];

/** What a region's samples depend on. */
export interface Sampling {
  readonly task: FaceTask;
  readonly region: Region;
  readonly efforts: readonly Effort[];
  readonly leaders: Leaders;
  /** The input without its ripples. Seams lie on it, and it gives the normals that no neighbour asks for. */
  readonly smooth?: SplineSurface;
  /** A factor on the allowed angles. If it is infinite, only distances count. */
  readonly ease: number;
}

export interface RegionSamples extends Samples {
  /** For each arc that is not collapsed, its first sample and their parameters. */
  readonly arcs: ReadonlyMap<Arc, { readonly first: number; readonly ts: readonly number[] }>;
  /** The least and the greatest principal curvature. */
  readonly bends: readonly [number, number];
  /** Both principal curvatures at each sample. */
  readonly curvatures: Float64Array;
  /** The largest distance from the input that a surface can have whose distance from the samples is `deviation`. */
  readonly fromInput: (deviation: number) => number;
}

/** The unit normal and the principal curvatures, or nothing where the derivatives are too near to parallel. */
function shapeOf({ du, dv, duu, duv, dvv }: Derivatives): { normal: Vec3; least: number; most: number } | undefined {
  const area = cross(du, dv);
  const squared = dot(area, area);
  const e = dot(du, du);
  const g = dot(dv, dv);
  if (!(squared > 1e-20 * e * g)) return undefined;
  const normal = scale(area, 1 / Math.sqrt(squared));
  const l = dot(duu, normal);
  const m = dot(duv, normal);
  const n = dot(dvv, normal);
  const mean = (2 * dot(du, dv) * m - e * n - g * l) / (2 * squared);
  const spread = Math.sqrt(Math.max(0, mean * mean - (l * n - m * m) / squared));
  return { normal, least: mean - spread, most: mean + spread };
}

/** The point at (u, v), with the normal and the curvatures of the nearest place within `box`. */
function probe(
  surface: SplineSurface,
  box: Rect,
  u: number,
  v: number,
): { point: Vec3; normal: Vec3; least: number; most: number } {
  const heldU = clamp(u, box.u0, box.u1);
  const heldV = clamp(v, box.v0, box.v1);
  const at = surfaceAt(surface, heldU, heldV);
  const { normal, least, most } = shapeOf(at) ?? { normal: normalAt(surface, heldU, heldV), least: 0, most: 0 };
  const isNear = Math.abs(u - heldU) / (box.u1 - box.u0) + Math.abs(v - heldV) / (box.v1 - box.v0) <= 4 * INSET;
  const point = isNear
    ? addScaled(addScaled(at.point, at.du, u - heldU), at.dv, v - heldV)
    : surfaceAt(surface, u, v).point;
  return { point, normal, least, most };
}

function meanNormal(surface: SplineSurface, { u0, u1, v0, v1 }: Rect): Vec3 {
  const [a, b, c, d] = [
    [u0, v0],
    [u1, v0],
    [u1, v1],
    [u0, v1],
  ].map(([u, v]) => surfaceAt(surface, u, v).point);
  const normal = normalize(cross(subtract(c, a), subtract(d, b)));
  return Number.isFinite(normal[0]) ? normal : normalAt(surface, (u0 + u1) / 2, (v0 + v1) / 2);
}

/** The parameters at which an arc is sampled, evenly in rows. */
function alongArc({ efforts, leaders }: Sampling, arc: Arc, rows: readonly number[], least: number): number[] {
  const range = curveRange(arc.pcurve);
  const steps = evenly(range[0], range[1], isStraight(arc.pcurve) ? ARC_STEPS : 2 * ARC_STEPS);
  const places = steps.map((t): Vec3 => {
    const uv = uvAt(arc.pcurve, t);
    const [i, j] = efforts.map(
      (effort, axis) => (rows[axis] * lookUp(effort.values, effort.sums, uv[axis])) / totalOf(effort),
    );
    return [i, j, 0];
  });
  let sum = 0;
  const sums = places.map((place, k) => (sum += k && distance(place, places[k - 1]) + 1e-9));
  const density = arc.partner || leaders.has(arc.edge) ? TANGENT_DENSITY : BORDER_DENSITY;
  const ts = evenly(0, sum, Math.max(least, Math.ceil(density * sum))).map((at) => lookUp(sums, steps, at));
  [ts[0], ts[ts.length - 1]] = range;
  return ts;
}

export function sampleRegion(sampling: Sampling, level = 0): RegionSamples {
  const { task, region, efforts, leaders, smooth, ease } = sampling;
  const box = innerBox(task.surface, region);
  const totals = efforts.map(totalOf);
  const aspect = Math.sqrt(totals[0] / totals[1]);
  const rows = [aspect, 1 / aspect].map((share) =>
    Math.round(2 ** level * clamp(share * Math.sqrt(FIRST_SAMPLES), LEAST_ROWS, FIRST_SAMPLES / 3)),
  );
  const [points, normals, tolerances, angles, shifts, curvatures]: number[][] = [[], [], [], [], [], []];
  const bends: [number, number] = [0, 0];
  const hasPartners = region.loops.flat().some(({ partner }) => partner);
  // Where only distances count, the normals are noise, and one in the middle stands in for them all.
  const mean = ease === Infinity ? meanNormal(task.surface, box) : undefined;
  const add = (u: number, v: number, arc?: Arc, t = 0): void => {
    const input = probe(task.surface, box, u, v);
    const { point, normal, least, most } = smooth ? probe(smooth, box, u, v) : input;
    const bend = task.seamTolerance * Math.max(-least, most);
    const blur = ease > 1 ? BLUR * ease * bend : (bend - TIGHT_BEND) / 2;
    const isSeam = arc && leaders.has(arc.edge);
    const tolerance = arc ? arc.tolerance : SAMPLED_SHARE * task.tolerance;
    const held =
      ease === Infinity
        ? undefined
        : arc?.partner
          ? besideFace(task, arc, t, input)
          : isSeam
            ? besideLeader(task, leaders, arc, t, input.point)
            : undefined;
    // A seam may end on a tangent edge, where the input's own normal holds.
    const ripple = isSeam && hasPartners ? angleBetween(normal, input.normal) : 0;
    const angle = isSeam ? Math.max(LEADING_ANGLE, LEADING_BLUR * bend, ripple) : LOOSE_ANGLE;
    const target: Target = held ?? { point: isSeam ? point : input.point, normal: mean ?? normal, tolerance, angle };
    points.push(target.point[0], target.point[1], target.point[2]);
    normals.push(target.normal[0], target.normal[1], target.normal[2]);
    shifts.push(Math.abs(dot(subtract(target.point, input.point), input.normal)));
    tolerances.push(target.tolerance);
    // Seams are not eased: a leader's ripples would grow from piece to piece.
    const eased = isSeam ? target.angle : Math.max(held ? target.angle : ease * target.angle, blur);
    angles.push(ease === Infinity ? Math.PI : Math.min(WIDEST_ANGLE, eased));
    curvatures.push(least, most);
    bends[0] = Math.min(bends[0], least);
    bends[1] = Math.max(bends[1], most);
  };

  const arcs = new Map<Arc, { first: number; ts: number[] }>();
  for (const arc of region.loops.flat().filter(({ collapsed }) => !collapsed)) {
    const ts = alongArc(sampling, arc, rows, 3 * 2 ** level);
    arcs.set(arc, { first: angles.length, ts });
    for (const t of ts) {
      const uv = arc.partner ? placeUnder(task.surface, arc.pcurve, arc.partner.curve, t) : uvAt(arc.pcurve, t);
      add(uv[0], uv[1], arc, t);
    }
  }
  const onBorder = angles.length;
  // Rows are sheared by the golden ratio, so that no two samples share a parameter line, and denser ones are new.
  const inside = FaceRegion.of(region);
  for (let i = 0; i < rows[0]; i++) {
    for (let j = 0; j < rows[1]; j++) {
      const u = lookUp(efforts[0].sums, efforts[0].values, ((i + (((j + 1) * GOLDEN) % 1)) * totals[0]) / rows[0]);
      const v = lookUp(efforts[1].sums, efforts[1].values, ((j + (((i + 1) * GOLDEN) % 1)) * totals[1]) / rows[1]);
      if (inside.winding(u, v) > 0) add(u, v);
    }
  }
  // Where the input bends tightly, a normal that is far off still means a small distance.
  const lax = Math.min(LAXEST_ANGLE, LAXNESS * Math.sqrt(task.tolerance * Math.max(-bends[0], bends[1])));
  for (let k = onBorder; k < angles.length; k++) angles[k] = Math.max(angles[k], lax);
  for (const [arc, { first, ts }] of arcs) {
    if (arc.partner || leaders.has(arc.edge)) continue;
    for (let k = first; k < first + ts.length; k++) angles[k] = Math.max(angles[k], Math.min(lax, 2 * LOOSE_ANGLE));
  }
  let denser: RegionSamples | undefined;
  return {
    points: new Float64Array(points),
    normals: new Float64Array(normals),
    border: new Uint8Array(angles.length).fill(1, 0, onBorder),
    tolerances: new Float64Array(tolerances),
    angles: new Float64Array(angles),
    denser: () => (denser ??= sampleRegion(sampling, level + 1)),
    arcs,
    bends,
    curvatures: new Float64Array(curvatures),
    fromInput: (deviation) =>
      shifts.reduce((most, shift, k) => Math.max(most, shift + Math.min(deviation, tolerances[k])), deviation),
  };
}
