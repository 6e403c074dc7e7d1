// Samples of a part of a face, each with the distance and the angle by which it may be missed.
import type { Samples } from '../../construct/forms/samples.js';
import { clamp } from '../../geometry/parameters.js';
import type { SplineSurface } from '../../geometry/shapes.js';
import { angleBetween, distance, dot, subtract } from '../../math/vec3.js';
import { FaceRegion, uvAt } from '../../topology/face-region.js';
import { besideFace, besideLeader, placeUnder, type Leaders, type Target } from './border-targets.js';
import { innerBox, lookUp, totalOf, type Effort } from './effort.js';
import { LOOSE_ANGLE, SAMPLED_SHARE, type Arc, type FaceTask, type Region } from './face-task.js';
import { alongArc, meanNormal, probe } from './sample-places.js';

/** The first samples are about so many inside, in at least so many rows each way. */
const [FIRST_SAMPLES, LEAST_ROWS] = [130, 6];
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
interface Sampling {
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

/** Each `level` halves the spacing. */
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
    const room = SAMPLED_SHARE * task.tolerance - (isSeam ? distance(point, input.point) : 0);
    const tolerance = arc ? Math.min(arc.tolerance, Math.max(room, task.seamTolerance / 3)) : room;
    const beside = (): Target | undefined =>
      arc?.partner ? besideFace(task, arc, t, input) : arc && besideLeader(task, leaders, arc, t, [point, input.point]);
    const held = mean ? undefined : beside();
    // A seam may end on a tangent edge, where the input's own normal holds.
    const ripple = isSeam && hasPartners ? angleBetween(normal, input.normal) : 0;
    const angle = isSeam ? Math.max(LEADING_ANGLE, LEADING_BLUR * bend, ripple) : LOOSE_ANGLE;
    const target: Target = held ?? { point: isSeam ? point : input.point, normal: mean ?? normal, tolerance, angle };
    points.push(target.point[0], target.point[1], target.point[2]);
    normals.push(target.normal[0], target.normal[1], target.normal[2]);
    shifts.push(Math.abs(dot(subtract(target.point, input.point), input.normal)));
    tolerances.push(target.tolerance);
    // What a neighbour asks for is not eased, and along a seam not blurred either: the pieces must stay tangent.
    const eased = Math.max(held ? target.angle : ease * target.angle, isSeam ? 0 : blur);
    angles.push(mean ? Math.PI : Math.min(WIDEST_ANGLE, eased));
    curvatures.push(least, most);
    bends[0] = Math.min(bends[0], least);
    bends[1] = Math.max(bends[1], most);
  };

  const arcs = new Map<Arc, { first: number; ts: number[] }>();
  for (const arc of region.loops.flat().filter(({ collapsed }) => !collapsed)) {
    const ts = alongArc(arc, efforts, rows, leaders, level);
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
