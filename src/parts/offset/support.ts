// The moved surface of a face, without its trim: how high a point stands over it, and where it lies in a flat chart.
// Faces whose moved surfaces are the same may share one.
import { offsetSurface, safeRangeOf } from '../../geometry/offset-surface.js';
import type { Derivatives } from '../../geometry/nurbs/evaluate.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { evenly } from '../../geometry/parameters.js';
import { directionToLocal, placementAbout, type Placement } from '../../geometry/placement.js';
import { analyticFoot } from '../../geometry/project.js';
import type { FaceSurface } from '../../geometry/shapes.js';
import { boundsOf, normalAt, surfaceAt, TURN } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { add, addScaled, cross, dot, length, scale, subtract, type Vec3 } from '../../math/vec3.js';
import type { BrepFace } from '../../topology/brep.js';
import { Chart } from '../../topology/build/chart.js';
import { faceBox, insideFace } from '../../topology/face-region.js';
import { extendSurface, unproved } from './extend-surface.js';
import type { Scales } from './scales.js';

/** A surface counts as folded where the offset shrinks a length to less than this share. */
const LEAST_STRETCH = 1e-3;
/** Steps each way across a face, where it is asked whether all of it folds, or whether it lies on another. */
const PROBE_STEPS = 6;
/** Where a support passes through itself, normals that differ by more than this are on different layers of it. */
export const LAYER_ANGLE = 0.02;
/** It tilts a sphere's chart, so that no edge of a symmetric part is likely to pass the one point that the chart lacks. */
const TILT: Vec3 = [0.113, 0.071, 0.047];

export interface Foot {
  readonly uv: UV;
  /** Out of the material. */
  readonly normal: Vec3;
  /** Of the point over the moved surface, along the normal. */
  readonly height: number;
}

/** A plane on which a support is spread out. Its x may repeat, and its y too. */
export interface FlatChart {
  readonly place: (foot: Foot) => UV;
  readonly periods: UV;
  /** Whether it shows the surface from inside the material. */
  readonly mirrored: boolean;
  /** Whether the surface runs out towards low y and towards high y, so that no face can reach there. */
  readonly open: readonly [boolean, boolean];
}

/** Whether the offset by `along` has turned over at a point of a surface. */
function foldsAt({ du, dv, duu, duv, dvv }: Derivatives, normal: Vec3, along: number): boolean {
  const [e, f, g] = [dot(du, du), dot(du, dv), dot(dv, dv)];
  const share = along / (1 - LEAST_STRETCH);
  const [a, b, c] = [e - share * dot(duu, normal), f - share * dot(duv, normal), g - share * dot(dvv, normal)];
  return a < 0 || c < 0 || a * c < b * b;
}

/** The surface of a face, moved out of the material. One that stays needs no exact offsets. */
const movedSurface = ({ surface, reversed }: Pick<BrepFace, 'surface' | 'reversed'>, offset: number): FaceSurface =>
  offset === 0 ? surface : offsetSurface(surface, reversed ? -offset : offset);

function gridOver({ u0, u1, v0, v1 }: Rect): UV[] {
  const shares = evenly(0.03, 0.97, PROBE_STEPS);
  return shares.flatMap((s) => shares.map((t): UV => [u0 + s * (u1 - u0), v0 + t * (v1 - v0)]));
}

export class Support {
  /** The offset passes the face's radius everywhere, so that nothing of it is left. */
  readonly vanishes: boolean;
  /** A spline that is moved further than it is proved not to fold. It may then pass through itself. */
  readonly mayFold: boolean;
  private readonly sign: 1 | -1;
  /** A spline is projected on where it was: there a point has no foot on a fold, and the normal costs nothing. */
  private readonly chart: Chart;
  private knownSamples?: Support['samples'];

  constructor(
    readonly index: number,
    readonly face: BrepFace,
    readonly offset: number,
    { snap, distance }: Scales,
  ) {
    const { surface } = face;
    this.sign = face.reversed ? -1 : 1;
    const along = this.sign * offset;
    this.chart = new Chart(surface.kind ? movedSurface(face, offset) : extendSurface(surface, distance));
    const { min = null, max = null } = offset === 0 || surface.kind ? {} : safeRangeOf(surface, faceBox(face));
    this.mayFold = along <= (min ?? -Infinity) || along >= (max ?? Infinity);
    if (surface.kind === 'torus') this.vanishes = surface.minor + along < snap;
    else if (surface.kind === 'cylinder' || surface.kind === 'sphere') {
      this.vanishes = surface.radius + along < snap;
    } else {
      const inner = this.mayFold ? gridOver(faceBox(face)).filter((uv) => insideFace(face, ...uv)) : [];
      this.vanishes = inner.length > 0 && inner.every((uv) => this.foldsAt(uv));
    }
  }

  /** Whether it stems from no face of the input. */
  get isBevel(): boolean {
    return this.face.loops.length === 0;
  }

  /** Whether the surface has no border, so that a face on it needs no edge. */
  get isClosed(): boolean {
    return !this.flatChart().open.includes(true);
  }

  /** The surface of a face that lies at `offset` and whose border passes some places: extended only if it must be. */
  surfaceFor(offset: number, places: readonly UV[]): FaceSurface {
    const { surface, reversed } = this.face;
    const { u0, u1, v0, v1 } = boundsOf(surface);
    const [roundU, roundV] = this.chart.periods.map(Boolean);
    const isWithin = ([u, v]: UV): boolean => (roundU || (u >= u0 && u <= u1)) && (roundV || (v >= v0 && v <= v1));
    const isOwn = surface.kind || (!this.mayFold && places.every(isWithin));
    const moved = movedSurface({ surface: isOwn ? surface : this.chart.surface, reversed }, this.isBevel ? 0 : offset);
    return isOwn ? moved : unproved(moved);
  }

  /** Points all over a closed surface. */
  probes(): Vec3[] {
    const [[u0, u1], [v0, v1]] = this.chart.ranges.map(([from, to]) =>
      Number.isFinite(from) ? [from, to] : [0, TURN],
    );
    return gridOver({ u0, u1, v0, v1 }).map((uv) => this.moved(this.face, uv));
  }

  private foldsAt([u, v]: UV): boolean {
    const { surface } = this.face;
    return foldsAt(surfaceAt(surface, u, v), normalAt(surface, u, v), this.sign * this.offset);
  }

  /** The foot of a point on a spline before it moved, with the derivatives there unless they are degenerate. */
  private project(point: Vec3, near?: UV): Foot & { at?: Derivatives; distance: number } {
    const { u, v, at, distance } = this.chart.foot(point, near);
    const across = cross(at.du, at.dv);
    const area = length(across);
    const isRegular = area > 1e-9 * (dot(at.du, at.du) + dot(at.dv, at.dv));
    const normal = isRegular ? scale(across, this.sign / area) : scale(normalAt(this.chart.surface, u, v), this.sign);
    const height = dot(subtract(point, at.point), normal);
    return { uv: [u, v], normal, height, at: isRegular ? at : undefined, distance };
  }

  /** Nothing if the point is past the end of a spline, or over a fold. */
  foot(point: Vec3, near?: UV): Foot | undefined {
    const { surface, periods } = this.chart;
    if (surface.kind) {
      const foot = analyticFoot(surface, point, near ? near[0] : Math.PI, near && periods[1] ? near[1] : 0);
      return this.sign > 0 ? foot : { uv: foot.uv, normal: scale(foot.normal, -1), height: -foot.height };
    }
    const { uv, normal, height, at, distance } = this.project(point, near);
    const isBeside = distance * distance - height * height > 1e-6 * this.offset ** 2 + 1e-16 * dot(point, point);
    if (isBeside || (at && foldsAt(at, normal, this.offset))) return undefined;
    return { uv, normal, height: height - this.offset };
  }

  /** The foot of a point of the input, with its height over the surface before that moved. */
  footBefore(point: Vec3, near: UV): Foot {
    const { uv, normal, height } = this.face.surface.kind ? this.foot(point, near)! : this.project(point, near);
    return { uv, normal, height: this.face.surface.kind ? height + this.offset : height };
  }

  /** Where a place on one of its faces moves to. */
  moved({ surface, reversed }: BrepFace, [u, v]: UV): Vec3 {
    return addScaled(surfaceAt(surface, u, v).point, normalAt(surface, u, v), reversed ? -this.offset : this.offset);
  }

  /** Points over the box of its face, before that moved. */
  private get samples(): readonly { point: Vec3; normal: Vec3 }[] {
    const { surface } = this.face;
    return (this.knownSamples ??= gridOver(faceBox(this.face)).map(([u, v]) => ({
      point: surfaceAt(surface, u, v).point,
      normal: normalAt(surface, u, v),
    })));
  }

  /** Whether another support is the same surface, with the same side out. */
  coincides(other: Support, resolution: number): boolean {
    const [mine, theirs] = [this.face.surface, other.face.surface];
    if (this.offset !== other.offset || mine.kind !== theirs.kind) return false;
    if (!mine.kind) return mine === theirs && this.sign === other.sign;
    const holds = (host: Support, guest: Support): boolean =>
      guest.samples.every(({ point, normal }) => {
        const foot = host.foot(point)!;
        return Math.abs(foot.height + host.offset) < resolution && guest.sign * dot(foot.normal, normal) > 0.99;
      });
    return holds(this, other) && holds(other, this);
  }

  flatChart(): FlatChart {
    const { u0, u1, v0, v1 } = faceBox(this.face);
    const { periods, apexes } = this.chart;
    if (this.face.surface.kind === 'sphere') {
      const middle = scale(normalAt(this.face.surface, (u0 + u1) / 2, (v0 + v1) / 2), this.sign);
      const frame: Placement = placementAbout([0, 0, 0], add(middle, TILT));
      const place = ({ normal }: Foot): UV => {
        const [x, y, z] = directionToLocal(frame, normal);
        return [x / (1 + z), y / (1 + z)];
      };
      return { place, periods: [0, 0], mirrored: false, open: [false, false] };
    }
    // Edges that run round the surface must run along x.
    const swaps = periods[1] > 0 && (periods[0] === 0 || (v1 - v0 > 0.99 * periods[1] && u1 - u0 < 0.99 * periods[0]));
    const [x, y] = swaps ? [1, 0] : [0, 1];
    const isOpen = (end: number): boolean =>
      periods[x] === 0 ||
      (periods[y] === 0 && !apexes.some(({ axis, level }) => axis === y && level === this.chart.ranges[y][end]));
    return {
      place: ({ uv }) => [uv[x], uv[y]],
      periods: [periods[x], periods[y]],
      mirrored: swaps !== this.face.reversed,
      open: [isOpen(0), isOpen(1)],
    };
  }
}
