// A face's surface in the conventions of a Brep: right-handed, widening along its axis, and on the side where r ≥ 0.
// Reaching those may turn parameters round, so each comes with the map from the kernel's parameters to its own.
import { formatNumber } from '../../../../base/format.js';
import type { Rect } from '../../../../geometry/nurbs/nurbs.js';
import { placementAbout } from '../../../../geometry/placement.js';
import type { FaceSurface } from '../../../../geometry/shapes.js';
import { TURN } from '../../../../geometry/surface.js';
import { mapPoles } from '../../../../geometry/transform.js';
import { cross, distance, scale, vectorAt } from '../../../../math/vec3.js';
import type { Scope } from '../../kernel/scope.js';
import type { KernelSurface } from './kernel-surface.js';
import { factorOf, mapPoint, mirrors, takeFrame, toPlacement, type Similarity } from './similarity.js';

/** `parameter = factor · kernel's parameter + shift`. */
type ParameterMap = readonly [factor: number, shift: number];

export interface SurfaceReading {
  readonly surface: FaceSurface;
  readonly u: ParameterMap;
  readonly v: ParameterMap;
}

const SAME: ParameterMap = [1, 0];
/** As a share of the face's size: a hundredth of the default tolerance of a fit. */
export const MAX_CONVERSION_ERROR = 1e-6;

const turned = ({ origin, axes }: Similarity, signs: readonly number[]): Similarity => ({
  origin,
  axes: axes.map((axis, k) => scale(axis, signs[k])),
});

type Unplaced = FaceSurface extends infer Each
  ? Each extends { placement: unknown }
    ? Omit<Each, 'placement'>
    : never
  : never;

/** In a left-handed frame the angle runs the other way. */
const revolved = (shape: Unplaced, frame: Similarity, v: ParameterMap): SurfaceReading => ({
  surface: { ...shape, placement: toPlacement(frame) },
  u: mirrors(frame) ? [-1, TURN] : SAME,
  v,
});

/** A spline keeps all its parameters, which an offset may need. A periodic one keeps a period about the face. */
function splineRect(source: KernelSurface, rect: Rect): Rect {
  const { u0, u1, v0, v1 } = source.limit(rect);
  if (source.type !== 'b-spline' && source.type !== 'bezier') return { u0, u1, v0, v1 };
  const around = (from: number, to: number, first: number, last: number): number[] => {
    const spare = (last - first - (to - from)) / 2;
    return from >= first && to <= last ? [first, last] : [from - spare, to + spare];
  };
  const [us, vs] = [
    around(u0, u1, source.bounds.u0, source.bounds.u1),
    around(v0, v1, source.bounds.v0, source.bounds.v1),
  ];
  return { u0: us[0], u1: us[1], v0: vs[0], v1: vs[1] };
}

function readSpline(source: KernelSurface, rect: Rect, by: Similarity): SurfaceReading {
  const { surface, error } = source.toNurbs(splineRect(source, rect));
  const { poles } = surface;
  const size = surface.weights.reduce(
    (most, _, k) => Math.max(most, distance(vectorAt(poles, k), vectorAt(poles, 0))),
    0,
  );
  if (!(error <= MAX_CONVERSION_ERROR * size)) {
    throw new Error(`its surface is too rough to follow closer than ${formatNumber(error * factorOf(by))}`);
  }
  return { surface: { ...surface, poles: mapPoles(poles, (pole) => mapPoint(by, pole)) }, u: SAME, v: SAME };
}

const middleV = ({ v0, v1 }: Rect): number => (v0 + v1) / 2;

/** The surface of a face that lies over `box`, moved by `by`. */
export function readSurface(scope: Scope, source: KernelSurface, box: () => Rect, by: Similarity): SurfaceReading {
  const { adaptor, type: kind } = source;
  const factor = factorOf(by);
  switch (kind) {
    case 'plane': {
      const { origin, axes } = takeFrame(scope.own(adaptor.Plane()).Position(), by);
      const placement = placementAbout(origin, cross(axes[0], axes[1]), axes[0]);
      return { surface: { kind, placement }, u: [factor, 0], v: [factor, 0] };
    }
    case 'cylinder': {
      const cylinder = scope.own(adaptor.Cylinder());
      return revolved({ kind, radius: factor * cylinder.Radius() }, takeFrame(cylinder.Position(), by), [factor, 0]);
    }
    case 'cone': {
      const cone = scope.own(adaptor.Cone());
      const side = cone.RefRadius() + middleV(box()) * Math.sin(cone.SemiAngle()) < 0 ? -1 : 1;
      const along = side * Math.sign(cone.SemiAngle());
      const shape = { kind, radius: side * factor * cone.RefRadius(), angle: Math.abs(cone.SemiAngle()) };
      return revolved(shape, turned(takeFrame(cone.Position(), by), [side, side, along]), [along * factor, 0]);
    }
    case 'sphere': {
      const sphere = scope.own(adaptor.Sphere());
      return revolved({ kind, radius: factor * sphere.Radius() }, takeFrame(sphere.Position(), by), SAME);
    }
    case 'torus': {
      const torus = scope.own(adaptor.Torus());
      const side = torus.MajorRadius() + torus.MinorRadius() * Math.cos(middleV(box())) < 0 ? -1 : 1;
      const shape = { kind, major: side * factor * torus.MajorRadius(), minor: factor * torus.MinorRadius() };
      return revolved(shape, turned(takeFrame(torus.Position(), by), [side, side, 1]), side < 0 ? [-1, Math.PI] : SAME);
    }
    default:
      return readSpline(source, box(), by);
  }
}
