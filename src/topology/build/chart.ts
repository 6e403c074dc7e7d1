// A surface as the builder sees it: which parameters repeat, which sides collapse to an apex, and a projection that
// runs on across a seam. A closed spline is made periodic here, so that one method serves every kind of surface.
import { isoCurve } from '../../geometry/nurbs/iso-curve.js';
import type { Derivatives } from '../../geometry/nurbs/evaluate.js';
import { subCurve } from '../../geometry/nurbs/sub-curve.js';
import { evenly } from '../../geometry/parameters.js';
import { directionToWorld, placementAbout, pointToWorld } from '../../geometry/placement.js';
import { footOnSurface, projectToSurface, type SurfaceFoot } from '../../geometry/project.js';
import type { Curve, FaceSurface, Range } from '../../geometry/shapes.js';
import { boundsOf, periodsOf, surfaceAt } from '../../geometry/surface.js';
import { AXES, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { cross, distance, length, type Vec3 } from '../../math/vec3.js';

/** Sides of a spline that are this near, as a share of its size, are one. Any more would close a slit that is meant. */
const CLOSURE_SHARE = 1e-6;

/** A side of the parameters that is one point in space. */
export interface Apex {
  /** The parameter that is fixed along it. */
  readonly axis: Axis;
  readonly level: number;
  readonly point: Vec3;
  /** The way in which a counter-clockwise loop runs along it. */
  readonly sense: 1 | -1;
}

export const otherAxis = (axis: Axis): Axis => (axis === 0 ? 1 : 0);
/** The place with `level` as its parameter `axis`, and `along` as the other. */
export const placeOn = (axis: Axis, level: number, along: number): UV => (axis === 0 ? [level, along] : [along, level]);
export const modulo = (x: number, period: number): number => x - period * Math.floor(x / period);

export class Chart {
  readonly periods: [number, number];
  readonly ranges: [Range, Range];
  readonly apexes: Apex[] = [];

  constructor(readonly surface: FaceSurface) {
    const { u0, u1, v0, v1 } = boundsOf(surface);
    this.periods = periodsOf(surface);
    this.ranges = [
      [u0, u1],
      [v0, v1],
    ];
    if (!surface.kind) this.findClosures();
    else if (surface.kind === 'cone') this.ranges[1] = [-surface.radius / Math.sin(surface.angle), Infinity];
    else if (surface.kind === 'torus' && surface.major <= surface.minor * (1 + 1e-12)) {
      const limit = Math.acos(Math.max(-1, -surface.major / surface.minor));
      [this.ranges[1], this.periods[1]] = [[-limit, limit], 0];
    }
    if (surface.kind) for (const end of [0, 1]) if (Number.isFinite(this.ranges[1][end])) this.addApex(1, end, 0);
  }

  private addApex(axis: Axis, end: number, along: number): void {
    const level = this.ranges[axis][end];
    const { point } = surfaceAt(this.surface, ...placeOn(axis, level, along));
    this.apexes.push({ axis, level, point, sense: axis === end ? -1 : 1 });
  }

  private findClosures(): void {
    const lines = AXES.map((axis) => {
      const [from, to] = this.ranges[axis];
      const alongs = evenly(...this.ranges[otherAxis(axis)], 7);
      return [from, to, (from + to) / 2].map((level) =>
        alongs.map((along) => surfaceAt(this.surface, ...placeOn(axis, level, along)).point),
      );
    });
    const near = CLOSURE_SHARE * Math.max(...lines.flat(2).map((point) => distance(point, lines[0][0][0])));
    for (const axis of AXES) {
      const sides = lines[axis];
      const collapsed = [0, 1].filter((end) => sides[end].every((point) => distance(point, sides[end][0]) <= near));
      for (const end of collapsed) this.addApex(axis, end, this.ranges[otherAxis(axis)][0]);
      if (collapsed.length === 0 && sides[0].every((point, k) => distance(point, sides[1][k]) <= near)) {
        this.periods[axis] = this.ranges[axis][1] - this.ranges[axis][0];
      }
    }
  }

  at(u: number, v: number): Derivatives {
    if (this.surface.kind) return surfaceAt(this.surface, u, v);
    const wrap = (t: number, axis: Axis): number => {
      const [from, to] = this.ranges[axis];
      return this.periods[axis] && (t < from || t > to) ? from + modulo(t - from, this.periods[axis]) : t;
    };
    return surfaceAt(this.surface, wrap(u, 0), wrap(v, 1));
  }

  /** How far a unit of one parameter reaches in space. */
  speed(place: UV, axis: Axis): number {
    return length(this.at(...place)[axis === 0 ? 'du' : 'dv']);
  }

  /** The whole periods that bring a place nearest to another. */
  shift(place: UV, near: UV): [number, number] {
    const [u, v] = this.periods.map(
      (period, axis) => period && period * Math.round((near[axis] - place[axis]) / period),
    );
    return [u, v];
  }

  foot(target: Vec3, near?: UV): SurfaceFoot {
    const { surface, periods, ranges } = this;
    if (surface.kind) return projectToSurface(surface, target, near && (periods[1] ? near : [near[0], 0]));
    if (!periods[0] && !periods[1]) return projectToSurface(surface, target, near);
    const start = near ? { u: near[0], v: near[1] } : projectToSurface(surface, target);
    const [[u0, u1], [v0, v1]] = AXES.map((axis) => (periods[axis] ? [-Infinity, Infinity] : ranges[axis]));
    const foot = footOnSurface((u, v) => this.at(u, v), target, [start.u, start.v], { u0, u1, v0, v1 });
    const [du, dv] = this.shift([foot.u, foot.v], [start.u, start.v]);
    return { ...foot, u: foot.u + du, v: foot.v + dv };
  }

  /** The exact curve on which one parameter stays at `level`, with the other as its own. */
  isoCurve(axis: Axis, level: number, range: Range): Curve {
    const { surface } = this;
    if (!surface.kind) return subCurve(isoCurve(surface, axis === 0 ? 'v' : 'u', level), ...range);
    const { placement } = surface;
    if (surface.kind !== 'sphere' && surface.kind !== 'torus') {
      const { point, dv } = surfaceAt(surface, level, 0);
      return { kind: 'line', origin: point, direction: dv, range };
    }
    const [major, minor] = surface.kind === 'torus' ? [surface.major, surface.minor] : [0, surface.radius];
    const [cos, sin] = [Math.cos(level), Math.sin(level)];
    if (axis === 1) {
      const origin = pointToWorld(placement, [0, 0, minor * sin]);
      return { kind: 'circle', placement: { ...placement, origin }, radius: major + minor * cos, range };
    }
    const radial = directionToWorld(placement, [cos, sin, 0]);
    const centre = pointToWorld(placement, [major * cos, major * sin, 0]);
    return {
      kind: 'circle',
      placement: placementAbout(centre, cross(radial, placement.axis), radial),
      radius: minor,
      range,
    };
  }
}
