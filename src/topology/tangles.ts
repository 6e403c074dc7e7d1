// Finds loops that cross or run the wrong way. Either makes them wind twice, or backwards, round some place. Curves
// from CAD files overshoot each other a little, so such a place counts only if it is wider than the tolerances there.
import { curveAt, curveBreaks, curveRange, trimCurve } from '../geometry/curve.js';
import { subdivide } from '../geometry/parameters.js';
import { projectToCurve } from '../geometry/project.js';
import type { Curve } from '../geometry/shapes.js';
import { surfaceAt } from '../geometry/surface.js';
import { distanceToSegment, type UV } from '../geometry/trim/pcurve.js';
import { BoxTree } from '../math/box-tree.js';
import { cross, distance, dot, length, normalize, reject, subtract, type Vec3 } from '../math/vec3.js';
import type { BrepFace, Coedge } from './brep.js';
import { FaceRegion, halvesOf, type Chord } from './face-region.js';

/** Halvings of two chords that may cross. A crossing that is missed at the bound is 1/4096 of their sag deep. */
const MAX_DEPTH = 6;
/** Where a chord is probed on either side of a crossing, as shares of what is left of it. */
const PROBES = [1 / 2, 1 / 8, 1 / 64];
/** Each leg of a spur is this many times as long as it may be wide. Less would count the overshoot at a fitted end. */
const SPUR_LENGTH = 4;

const side = (a: UV, b: UV, p: UV): number => (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);

/** The share of the way from `a` to `b` at which the segment from `c` to `d` crosses, if it does. */
function crossingShare(a: UV, b: UV, c: UV, d: UV): number | undefined {
  const [before, after] = [side(c, d, a), side(c, d, b)];
  return before * after < 0 && side(a, b, c) * side(a, b, d) < 0 ? before / (before - after) : undefined;
}

/** The parameter on the curve of `p` near which that of `q` seems to cross it. */
function crossingOf(p: Chord, q: Chord, depth: number): number | undefined {
  const share = crossingShare(p.a, p.b, q.a, q.b);
  if (depth === MAX_DEPTH || p.sag + q.sag === 0) return share && p.from + share * (p.to - p.from);
  const gaps = [p.a, p.b].map((at) => distanceToSegment(...at, q.a, q.b));
  gaps.push(...[q.a, q.b].map((at) => distanceToSegment(...at, p.a, p.b)));
  if (share === undefined && Math.min(...gaps) > 2 * (p.sag + q.sag)) return undefined;
  const pairs = p.sag > q.sag ? halvesOf(p).map((half) => [half, q]) : halvesOf(q).map((half) => [p, half]);
  return crossingOf(pairs[0][0], pairs[0][1], depth + 1) ?? crossingOf(pairs[1][0], pairs[1][1], depth + 1);
}

/**
 * A place beside which a face's loops cross or run the wrong way, if there is one.
 *
 * @param marginOf How wide such a place may be beside an edge, in space.
 */
export function findTangle(face: BrepFace, marginOf: (coedge: Coedge) => number): UV | undefined {
  const region = FaceRegion.of(face);
  const probe = (coedge: Coedge, t: number, margin: number): UV | undefined => {
    const { point, tangent } = curveAt(coedge.pcurve, t);
    const { du, dv } = surfaceAt(face.surface, point[0], point[1]);
    // The step in (u, v) that is `margin` long in space, at right angles to the edge.
    const [e, f, g] = [dot(du, du), dot(du, dv), dot(dv, dv)];
    const [p, q] = [e * tangent[0] + f * tangent[1], f * tangent[0] + g * tangent[1]];
    const step = margin / (length(cross(du, dv)) * Math.sqrt(p * tangent[0] + q * tangent[1]));
    const isTangled = (by: number): boolean => {
      const winding = region.winding(point[0] - by * step * q, point[1] + by * step * p);
      return winding < 0 || winding > 1;
    };
    const isWide = (sign: number): boolean => isTangled(sign) && isTangled(sign / 2) && isTangled(sign / 8);
    return Number.isFinite(step) && (isWide(1) || isWide(-1)) ? [point[0], point[1]] : undefined;
  };

  const chords = region.loops.flat().filter(({ coedge }) => coedge);
  for (const [k, { coedge, from, to }] of chords.entries()) {
    const place = coedge !== chords[k - 1]?.coedge && probe(coedge!, 0.45 * from + 0.55 * to, marginOf(coedge!));
    if (place) return place;
  }

  const boxes = new Float64Array(6 * chords.length);
  chords.forEach(({ a, b, sag }, k) => {
    boxes.set([Math.min(a[0], b[0]) - 2 * sag, Math.min(a[1], b[1]) - 2 * sag, 0], 6 * k);
    boxes.set([Math.max(a[0], b[0]) + 2 * sag, Math.max(a[1], b[1]) + 2 * sag, 0], 6 * k + 3);
  });
  const tree = new BoxTree(boxes);
  let place: UV | undefined;
  chords.some((p, i) => {
    tree.overlapping(boxes.subarray(6 * i, 6 * i + 6), (j) => {
      const q = chords[j];
      if (j <= i || (j === i + 1 && q.coedge === p.coedge)) return false;
      const t = crossingOf(p, q, 0);
      if (t === undefined) return false;
      const margin = Math.max(marginOf(p.coedge!), marginOf(q.coedge!));
      // The chords beside it count too: a crossing may lie at the very end of this one.
      const ends = [
        p.from,
        p.to,
        ...[chords[i - 1], chords[i + 1]].flatMap((c) => (c?.coedge === p.coedge ? [c.from, c.to] : [])),
      ];
      for (const end of new Set(ends))
        for (const share of PROBES) place ??= probe(p.coedge!, t + share * (end - t), margin);
      return place !== undefined;
    });
    return place;
  });
  return place;
}

/** The parameters about which a spline turns round and runs back within `margin` of itself, for more than `least`. */
export function hairpinsOf(curve: Curve, margin: number, least: number): number[] {
  const marks: { t: number; point: Vec3 }[] = [];
  for (const t of curve.kind ? [] : subdivide(curveBreaks(curve), curve.degree)) {
    const { point } = curveAt(curve, t);
    if (marks.length === 0 || distance(point, marks.at(-1)!.point) > least) marks.push({ t, point });
  }
  return marks.slice(1, -1).flatMap(({ t, point }, k) => {
    const [short, long] = [marks[k], marks[k + 2]]
      .map((end) => subtract(end.point, point))
      .sort((a, b) => length(a) - length(b));
    return dot(short, long) > 0 && length(reject(short, normalize(long))) < margin ? [t] : [];
  });
}

/**
 * The tip of a spur, where an edge runs past its vertex and comes back along itself, which winds round no place.
 * A step back on the way is none: CAD systems write such edges, and read them.
 */
export function findSpur(curve: Curve, margin: number): Vec3 | undefined {
  const [from, to] = curveRange(curve);
  const retraces = (tip: number, end: number): boolean => {
    const rest = end === to ? trimCurve(curve, from, tip) : trimCurve(curve, tip, to);
    return [end, (tip + end) / 2].every((t) => projectToCurve(rest, curveAt(curve, t).point).distance < margin);
  };
  const tip = hairpinsOf(curve, margin, SPUR_LENGTH * margin).find((t) => retraces(t, from) || retraces(t, to));
  return tip === undefined ? undefined : curveAt(curve, tip).point;
}
