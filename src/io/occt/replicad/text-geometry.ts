// The curves and surfaces of OpenCascade's text format for shapes, as records that give a Brep's own on request.
import { approximateCurve } from '../../../geometry/approximate.js';
import { approximateSurface, type Direction } from '../../../geometry/approximate-surface.js';
import { curveAt, curveBreaks } from '../../../geometry/curve.js';
import type { Rect } from '../../../geometry/nurbs/nurbs.js';
import { subCurve } from '../../../geometry/nurbs/sub-curve.js';
import { subSurface } from '../../../geometry/nurbs/sub-surface.js';
import { offsetSurface } from '../../../geometry/offset-surface.js';
import { placementAbout, pointToWorld, type Placement } from '../../../geometry/placement.js';
import type { Curve, Range } from '../../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../../geometry/surface.js';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  normalize,
  reject,
  scale,
  subtract,
  type Vec3,
} from '../../../math/vec3.js';
import type { DraftFace } from '../../../topology/build-brep.js';
import { splineRow } from '../read/geometry/kernel-splines.js';

/** For a curve with no exact form here, as a share of its size. */
const CLOSENESS = 1e-9;

export type CurveRecord = (range: Range) => Curve;
/** For a face within a box of its parameters. It is `reversed` if its normal has turned round on the way. */
export type SurfaceRecord = (box: Rect) => Pick<DraftFace, 'surface' | 'reversed'>;

/** The numbers of one section, in order. */
export class Numbers {
  private readonly words: string[];
  private place = 0;

  constructor(text: string) {
    this.words = text.trim().split(/\s+/);
  }

  readonly next = (): number => Number(this.words[this.place++]);

  vector(size = 3): Vec3 {
    return [this.next(), this.next(), size === 3 ? this.next() : 0];
  }

  list<Item>(count: number, read: () => Item): Item[] {
    return Array.from({ length: count }, read);
  }
}

/** A frame, and whether it is left-handed. One in a plane has no axis of its own. */
function readFrame(numbers: Numbers, size = 3): [Placement, boolean] {
  const [origin, axis] = [numbers.vector(size), size === 3 ? numbers.vector() : undefined];
  const [x, y] = [numbers.vector(size), numbers.vector(size)];
  return [placementAbout(origin, cross(x, y), x), axis !== undefined && dot(cross(x, y), axis) < 0];
}

/** Reads poles and knots in one direction or two. It gives them, unrolled, over a range for each. */
function readSpline(numbers: Numbers, directions: number, isBezier: boolean, size = 3) {
  const each = (): number[] => numbers.list(directions, numbers.next);
  const isRational = each().includes(1);
  const [periodic, degrees] = [isBezier ? [] : each(), each()];
  const [counts, knotCounts] = isBezier ? [degrees.map((degree) => degree + 1), []] : [each(), each()];
  const points = numbers.list(counts[0] * (counts[1] ?? 1), () => [
    ...numbers.vector(size),
    isRational ? numbers.next() : 1,
  ]);
  const knots = counts.map((count, k): [number, number][] =>
    isBezier
      ? [
          [0, count],
          [1, count],
        ]
      : numbers.list(knotCounts[k], () => [numbers.next(), numbers.next()]),
  );
  return (wanted: readonly Range[]) => {
    const ranges = wanted.map((range, k): Range =>
      periodic[k] || directions === 1 ? range : [knots[k][0][0], knots[k].at(-1)![0]],
    );
    const rows = ranges.map((range, k) => splineRow(degrees[k], knots[k], periodic[k] === 1, range));
    const own = rows[0].numbers.flatMap((i) =>
      (rows[1]?.numbers ?? [1]).map((j) => points[(i - 1) * (counts[1] ?? 1) + j - 1]),
    );
    const poles = Float64Array.from(own.flatMap((point) => point.slice(0, 3)));
    return { rows, ranges, poles, weights: Float64Array.from(own, (point) => point[3]) };
  };
}

function fitted(path: (t: number) => Vec3, breaks: readonly number[]): Curve {
  const size = distance(path(breaks[0]), path((breaks[0] + breaks.at(-1)!) / 2));
  return approximateCurve(path, breaks, CLOSENESS * size, { degree: 7 }).curve;
}

/** @param size 2 for a curve in a surface's parameters. */
export function readCurve(numbers: Numbers, size: number): CurveRecord {
  const type = numbers.next();
  if (type === 1) {
    const [origin, direction] = [numbers.vector(size), numbers.vector(size)];
    return (range) => ({ kind: 'line', origin, direction, range });
  }
  if (type <= 5) {
    const [[placement], a, b] = [readFrame(numbers, size), numbers.next(), type % 2 ? numbers.next() : 0];
    if (type === 2) return (range) => ({ kind: 'circle', placement, radius: a, range });
    if (type === 3) return (range) => ({ kind: 'ellipse', placement, major: a, minor: b, range });
    const local = (t: number): Vec3 =>
      type === 4 ? [(t * t) / (4 * a), t, 0] : [a * Math.cosh(t), b * Math.sinh(t), 0];
    return (range) => fitted((t) => pointToWorld(placement, local(t)), range);
  }
  if (type <= 7) {
    const over = readSpline(numbers, 1, type === 6, size);
    return (range) => {
      const { rows, poles, weights } = over([range]);
      return subCurve({ degree: rows[0].degree, knots: rows[0].knots, poles, weights }, ...range);
    };
  }
  if (type === 8) return numbers.list(2, numbers.next) && readCurve(numbers, size);
  const [offset, axis]: [number, Vec3] = [numbers.next(), size === 3 ? numbers.vector() : [0, 0, 1]];
  const basis = readCurve(numbers, size);
  return (range) => {
    const curve = basis(range);
    return fitted((t) => {
      const { point, tangent } = curveAt(curve, t);
      return addScaled(point, normalize(cross(tangent, axis)), offset);
    }, curveBreaks(curve));
  };
}

function readAnalytic(numbers: Numbers, type: number): SurfaceRecord {
  const [placement, isLeft] = readFrame(numbers);
  const [a, b] = numbers.list([0, 1, 2, 1, 2][type - 1], numbers.next);
  return ({ v0, v1 }) => {
    const v = (v0 + v1) / 2;
    if (type === 1) return { surface: { kind: 'plane', placement }, reversed: false };
    if (type === 2 || type === 4) {
      return { surface: { kind: type === 2 ? 'cylinder' : 'sphere', placement, radius: a }, reversed: isLeft };
    }
    const side = a + (type === 3 ? v * Math.sin(b) : b * Math.cos(v)) < 0 ? -1 : 1;
    if (type === 5)
      return { surface: { kind: 'torus', placement, major: side * a, minor: b }, reversed: isLeft !== side < 0 };
    const widening = { ...placement, axis: scale(placement.axis, side * Math.sign(b) * (isLeft ? -1 : 1)) };
    return { surface: { kind: 'cone', placement: widening, radius: side * a, angle: Math.abs(b) }, reversed: isLeft };
  };
}

const smooth = (...breaks: number[]): Direction => ({ breaks, straight: false });

/** An extruded or a revolved curve. */
function readSwept(numbers: Numbers, isRevolved: boolean): SurfaceRecord {
  const [origin, axis] = [isRevolved ? numbers.vector() : undefined, numbers.vector()];
  const profileOver = readCurve(numbers, 3);
  return ({ u0, u1, v0, v1 }) => {
    const profile = profileOver(origin ? [v0, v1] : [u0, u1]);
    const pointAt = (u: number, v: number): Vec3 => {
      if (!origin) return addScaled(curveAt(profile, u).point, axis, v);
      const { point } = curveAt(profile, v);
      const arm = reject(subtract(point, origin), axis);
      return add(addScaled(point, arm, Math.cos(u) - 1), scale(cross(axis, arm), Math.sin(u)));
    };
    const along = smooth(...curveBreaks(profile));
    const [u, v] = origin ? [smooth(u0, u1), along] : [along, { breaks: [v0, v1], straight: true }];
    return { surface: approximateSurface(pointAt, u, v).surface, reversed: false };
  };
}

export function readSurface(numbers: Numbers): SurfaceRecord {
  const type = numbers.next();
  if (type <= 5) return readAnalytic(numbers, type);
  if (type <= 7) return readSwept(numbers, type === 7);
  if (type <= 9) {
    const over = readSpline(numbers, 2, type === 8);
    return (box) => {
      const { rows, ranges, ...net } = over([
        [box.u0, box.u1],
        [box.v0, box.v1],
      ]);
      const [[u, v], [[u0, u1], [v0, v1]]] = [rows, ranges];
      const whole = { degreeU: u.degree, degreeV: v.degree, knotsU: u.knots, knotsV: v.knots, ...net };
      return { surface: subSurface(whole, { u0, u1, v0, v1 }), reversed: false };
    };
  }
  if (type === 10) return numbers.list(4, numbers.next) && readSurface(numbers);
  const [offset, basis] = [numbers.next(), readSurface(numbers)];
  return (box) => {
    const { surface, reversed } = basis(box);
    if (surface.kind) return { surface: offsetSurface(surface, reversed ? -offset : offset), reversed };
    const pointAt = (u: number, v: number): Vec3 =>
      addScaled(surfaceAt(surface, u, v).point, normalAt(surface, u, v), offset);
    return { surface: approximateSurface(pointAt, smooth(box.u0, box.u1), smooth(box.v0, box.v1)).surface, reversed };
  };
}
