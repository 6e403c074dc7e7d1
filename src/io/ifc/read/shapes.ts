// The curves and surfaces of advanced faces, with their weights. Swept surfaces become the NURBS that they are.
import { revolve, tensorProduct } from '../../../geometry/analytic-nurbs.js';
import { curveRange, curveToNurbs, trimCurve } from '../../../geometry/curve.js';
import { domainOf, poleCountU, poleCountV, type NurbsCurve, type NurbsSurface } from '../../../geometry/nurbs/nurbs.js';
import { rangeOf, subCurve } from '../../../geometry/nurbs/sub-curve.js';
import { subSurface } from '../../../geometry/nurbs/sub-surface.js';
import { compose, directionToWorld, placementAbout, pointToLocal } from '../../../geometry/placement.js';
import { projectToCurve } from '../../../geometry/project.js';
import type { Curve, FaceSurface } from '../../../geometry/shapes.js';
import { TURN } from '../../../geometry/surface.js';
import { mapPoles, placeCurve } from '../../../geometry/transform.js';
import { lineBetween } from '../../../geometry/trim/pcurve.js';
import { clampedKnots } from '../../../math/knots.js';
import { addScaled, cross, distance, dot, normalize, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { axesOf, unsupported, vectorOf } from './context.js';
import type { Entity } from './model.js';

/** An arc shorter than this, in radians, is a whole turn whose ends differ by rounding. */
const LEAST_ARC = 1e-9;

const knotsOf = (values: number[], counts: number[]): number[] =>
  values.flatMap((knot, k) => Array<number>(counts[k]).fill(knot));

function netOf(entity: Entity): Pick<NurbsCurve, 'poles' | 'weights'> {
  const points: Entity[] = (entity.ControlPointsList ?? entity.Points).flat();
  const weights = Float64Array.from(entity.WeightsData?.flat() ?? points.map(() => 1));
  if (weights.length !== points.length || !weights.every((weight) => weight > 0)) throw unsupported(entity);
  return { poles: Float64Array.from(points.flatMap(vectorOf)), weights };
}

function segment(from: Vec3, to: Vec3): Curve {
  return { kind: 'line', origin: from, direction: normalize(subtract(to, from)), range: [0, distance(from, to)] };
}

/** A whole conic or spline, or a unit of a line. */
function curveOf(entity: Entity): Curve {
  const whole = [0, TURN] as const;
  switch (entity.type) {
    case 'IfcLine':
      return segment(
        vectorOf(entity.Pnt),
        addScaled(vectorOf(entity.Pnt), normalize(vectorOf(entity.Dir.Orientation)), entity.Dir.Magnitude),
      );
    case 'IfcCircle':
      return { kind: 'circle', placement: axesOf(entity.Position), radius: entity.Radius, range: whole };
    case 'IfcEllipse': {
      const [placement, a, b] = [axesOf(entity.Position), entity.SemiAxis1, entity.SemiAxis2];
      if (a >= b) return { kind: 'ellipse', placement, major: a, minor: b, range: whole };
      const turned = { ...placement, reference: cross(placement.axis, placement.reference) };
      return { kind: 'ellipse', placement: turned, major: b, minor: a, range: [-TURN / 4, 0.75 * TURN] };
    }
    case 'IfcPolyline':
      if (entity.Points.length === 2) return segment(vectorOf(entity.Points[0]), vectorOf(entity.Points[1]));
      return { degree: 1, knots: clampedKnots([...entity.Points.keys()], 1), ...netOf(entity) };
    case 'IfcBSplineCurveWithKnots':
    case 'IfcRationalBSplineCurveWithKnots': {
      const curve = {
        degree: entity.Degree,
        knots: knotsOf(entity.Knots, entity.KnotMultiplicities),
        ...netOf(entity),
      };
      if (curve.knots.length !== curve.weights.length + curve.degree + 1) throw unsupported(entity);
      return subCurve(curve, ...rangeOf(curve));
    }
    default:
      throw unsupported(entity);
  }
}

/** The part of a curve between two parameters, forwards. */
function between(curve: Curve, from: number, to: number): Curve {
  if (curve.kind === 'line' || !curve.kind) return trimCurve(curve, from, to);
  const sweep = (((to - from) % TURN) + TURN) % TURN;
  return trimCurve(curve, from, from + (sweep < LEAST_ARC ? TURN : sweep));
}

function parameterOf(curve: Curve, point: Vec3): number {
  if (curve.kind === 'line') return dot(subtract(point, curve.origin), curve.direction);
  if (!curve.kind) return projectToCurve(curve, point).t;
  const [x, y] = pointToLocal(curve.placement, point);
  return curve.kind === 'circle' ? Math.atan2(y, x) : Math.atan2(y / curve.minor, x / curve.major);
}

/** The curve of an edge, and whether it runs from the edge's end to its start. */
export function edgeCurve(edge: Entity, start: Vec3, end: Vec3): { curve: Curve; turned: boolean } {
  const outer: Entity = edge.EdgeGeometry.Curve3D ?? edge.EdgeGeometry;
  const whole = curveOf(outer.BasisCurve ?? outer);
  if (whole.kind === 'line') return { curve: segment(start, end), turned: false };
  const turned = (edge.SameSense === false) !== (outer.SenseAgreement === false);
  const [first, last] = turned ? [end, start] : [start, end];
  let [from, to] = [parameterOf(whole, first), parameterOf(whole, last)];
  if (!whole.kind && from >= to) {
    // On a closed spline a vertex at the seam is at both ends.
    const [low, high] = curveRange(whole);
    const atSeam = (t: number): boolean => Math.min(t - low, high - t) < 1e-6 * (high - low);
    if (!atSeam(from) && !atSeam(to)) throw unsupported(outer);
    [from, to] = [atSeam(from) ? low : from, atSeam(to) ? high : to];
  }
  return { curve: between(whole, from, to), turned };
}

/** The curve that a surface sweeps, and whether it runs against the file's. */
function profileOf({ SweptCurve: profile, Position }: Entity, radians: number): { curve: NurbsCurve; turned: boolean } {
  const entity: Entity = profile.Curve ?? profile.OuterCurve ?? profile;
  let curve = curveOf(entity.BasisCurve ?? entity);
  const turned = entity.SenseAgreement === false;
  if (entity.BasisCurve) {
    const [first, last] = curveRange(curve);
    const [from, to] = [entity.Trim1, entity.Trim2].map(([trim]: (number | Entity)[]) => {
      if (typeof trim !== 'number') return parameterOf(curve, vectorOf(trim));
      return !curve.kind ? trim : first + trim * (curve.kind === 'line' ? last : radians);
    });
    curve = turned ? between(curve, to, from) : between(curve, from, to);
  }
  return { curve: curveToNurbs(placeCurve(curve, axesOf(Position))), turned };
}

function extrusion(entity: Entity, curve: NurbsCurve, border: readonly Vec3[]): NurbsSurface {
  const direction = normalize(directionToWorld(axesOf(entity.Position), vectorOf(entity.ExtrudedDirection)));
  // Its depth does not bound it, so it is made long enough for the face.
  const levels = (points: readonly Vec3[]): number[] => points.map((point) => dot(point, direction));
  const [own, face] = [levels(Array.from(curve.weights, (_, k) => vectorAt(curve.poles, k))), levels(border)];
  const [low, high] = [Math.min(...face) - Math.max(...own), Math.max(...face) - Math.min(...own)];
  const line = lineBetween([1.1 * low - 0.1 * high, 0], [1.1 * high - 0.1 * low, 0]);
  return tensorProduct(curve, line, (pole, [along]) => addScaled(pole, direction, along));
}

/**
 * A face's surface, and whether its `du × dv` runs against the file's normal.
 *
 * @param border Points along the face's edges.
 */
export function surfaceOf(
  entity: Entity,
  radians: number,
  border: () => Vec3[],
): { surface: FaceSurface; turned: boolean } {
  const placement = axesOf(entity.Position);
  const plain = (surface: FaceSurface): ReturnType<typeof surfaceOf> => ({ surface, turned: false });
  switch (entity.type) {
    case 'IfcPlane':
      return plain({ kind: 'plane', placement });
    case 'IfcCylindricalSurface':
      return plain({ kind: 'cylinder', placement, radius: entity.Radius });
    case 'IfcSphericalSurface':
      return plain({ kind: 'sphere', placement, radius: entity.Radius });
    case 'IfcToroidalSurface':
      return plain({ kind: 'torus', placement, major: entity.MajorRadius, minor: entity.MinorRadius });
    case 'IfcBSplineSurfaceWithKnots':
    case 'IfcRationalBSplineSurfaceWithKnots': {
      const [knotsU, knotsV] = [
        knotsOf(entity.UKnots, entity.UMultiplicities),
        knotsOf(entity.VKnots, entity.VMultiplicities),
      ];
      const surface = { degreeU: entity.UDegree, degreeV: entity.VDegree, knotsU, knotsV, ...netOf(entity) };
      if (poleCountU(surface) * poleCountV(surface) !== surface.weights.length) throw unsupported(entity);
      return plain(subSurface(surface, domainOf(surface)));
    }
    case 'IfcSurfaceOfLinearExtrusion': {
      const { curve, turned } = profileOf(entity, radians);
      return { surface: extrusion(entity, curve, border()), turned };
    }
    case 'IfcSurfaceOfRevolution': {
      const { curve, turned } = profileOf(entity, radians);
      const { Location, Axis } = entity.AxisPosition;
      const axis = compose(placement, placementAbout(vectorOf(Location), Axis ? vectorOf(Axis) : [0, 0, 1]));
      const local = { ...curve, poles: mapPoles(curve.poles, (pole) => pointToLocal(axis, pole)) };
      return { surface: revolve(local, axis, [0, TURN]), turned };
    }
    default:
      throw unsupported(entity);
  }
}
