// An ordinary least-squares spline of a grid's points, and the source that it makes. How many spans it has, and how
// stiff it is, is for `smoothing-source.ts` and `calm-source.ts` to choose.
import { length, subtract, vectorAt } from '../../math/vec3.js';
import { evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import { combineGrid, fitGrid, splineSpace, type SplineFitter, type SplineSpace } from '../../math/least-squares.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { parameterStep } from '../../pn/contact.js';
import type { Axis } from '../grid/differences.js';
import { SIDES, sideNodes } from '../grid/grid-layout.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { pinchNet } from './pinch-net.js';
import { apexNormal, createSource, onSide, restrict, UNIT_SQUARE, type SmoothMap, type Source } from './source.js';

export interface GridSpline {
  readonly spaces: readonly [SplineSpace, SplineSpace];
  /** Its poles, measured from the grid's first point. */
  readonly net: Float64Array;
  /** How far it is above each point, along that point's normal. */
  readonly misses: Float64Array;
  /** The largest of those distances. */
  readonly residual: number;
  /** Their root mean square. */
  readonly scatter: number;
}

/** A source that follows a grid's shape but not its noise. */
export interface Smoothing extends Pick<GridSpline, 'residual' | 'scatter'> {
  readonly source: Source;
  /** The part of the grid's parameters that the source covers. It is a little larger if the border is ragged. */
  readonly domain: Rect;
}

/** Its normals must be as smooth as the cubic fit that follows them. A higher degree swings more at the borders. */
const DEGREE = 5;
/** Spans each way. More would hold finer detail than the patches of a fit can follow. */
export const MAX_SPANS = 250;

export const degreeFor = ({ knots }: Axis): number => Math.min(DEGREE, knots.length - 1);
export const fewestSpans = ({ knots, closed }: Axis): number => (closed ? Math.min(DEGREE + 1, knots.length - 1) : 1);

/** Spans that hold equally many nodes. */
export function spaceFor(axis: Axis, spans: number): SplineSpace {
  const { knots } = axis;
  const breaks = Array.from({ length: spans + 1 }, (_, k) => {
    const at = (k * (knots.length - 1)) / spans;
    const node = Math.floor(at);
    return at === node ? knots[node] : knots[node] + (at - node) * (knots[node + 1] - knots[node]);
  });
  return splineSpace(breaks, degreeFor(axis), axis.closed);
}

/** The spline of a grid's points, or of the points that lie `lifts` above them. */
export function fitGridSpline(
  grid: OrientedGrid,
  inU: SplineFitter,
  inV: SplineFitter,
  lifts?: Float64Array,
): GridSpline {
  const { points, normals } = grid;
  const samples = new Float64Array(points.length);
  for (let k = 0; k < points.length; k++) {
    samples[k] = points[k] - points[k % 3] + (lifts ? lifts[(k / 3) | 0] * normals[k] : 0);
  }
  const net = fitGrid(inU, inV, samples);
  const shape = { rows: inU.space.count, columns: inV.space.count };
  for (const side of grid.layout.pinched) {
    const apex = subtract(vectorAt(points, sideNodes(grid, side)[0]), vectorAt(points, 0));
    const meridians = sideNodes(shape, side, 1).map((k) => subtract(vectorAt(net, k), apex));
    pinchNet(net, shape, side, apex, apexNormal(meridians, side));
  }
  const fitted = combineGrid(inU.values, inV.values, net, shape.columns);
  const misses = new Float64Array(points.length / 3);
  let residual = 0;
  let squares = 0;
  for (let node = 0, k = 0; node < misses.length; node++) {
    for (let c = 0; c < 3; c++, k++) misses[node] += (fitted[k] - (points[k] - points[c])) * normals[k];
    residual = Math.max(residual, Math.abs(misses[node]));
    squares += misses[node] ** 2;
  }
  return { spaces: [inU.space, inV.space], net, misses, residual, scatter: Math.sqrt(squares / misses.length) };
}

function mapOf({ points }: OrientedGrid, { spaces: [inU, inV], net }: GridSpline): SmoothMap {
  // A closed net repeats its first lines.
  const [wrapU, wrapV] = [inU, inV].map(({ knots, degree, count }) =>
    knots.slice(degree + 1).map((_, k) => ({ indices: [k % count], factors: [1] })),
  );
  const surface = {
    degreeU: inU.degree,
    degreeV: inV.degree,
    knotsU: inU.knots,
    knotsV: inV.knots,
    poles: combineGrid(wrapU, wrapV, net, inV.count).map((x, k) => x + points[k % 3]),
    weights: new Float64Array(wrapU.length * wrapV.length).fill(1),
  };
  return (u, v) => evaluateNurbs(surface, u, v);
}

/** The parameters that reach to within half the tolerance of every point of a ragged border. */
function coveringDomain(grid: OrientedGrid, map: SmoothMap, tolerance: number): Rect {
  const { layout, axes } = grid;
  const domain = { ...UNIT_SQUARE };
  for (const side of SIDES) {
    const acrossU = side[0] === 'u';
    if (layout.pinched.includes(side) || (acrossU ? layout.closedU : layout.closedV)) continue;
    const outward = side[1] === '1' ? 1 : -1;
    let reach = 0;
    sideNodes(grid, side).forEach((node, k) => {
      const here = map(...onSide(UNIT_SQUARE, side, (acrossU ? axes.v : axes.u).knots[k]));
      const step = parameterStep(here, subtract(vectorAt(grid.points, node), here.point))[acrossU ? 0 : 1];
      reach = Math.max(reach, outward * step - tolerance / 2 / length(acrossU ? here.du : here.dv));
    });
    // Never more than a cell: further out the spline is guesswork.
    domain[side] += outward * Math.min(reach, 1 / ((acrossU ? grid.rows : grid.columns) - 1));
  }
  return domain;
}

export function sourceOfSpline(grid: OrientedGrid, spline: GridSpline, tolerance: number): Smoothing {
  const { layout, size } = grid;
  const map = mapOf(grid, spline);
  const domain = coveringDomain(grid, map, tolerance);
  const inner = ({ breaks }: SplineSpace, from: number, to: number): number[] => [
    0,
    ...breaks.slice(1, -1).map((t) => (t - from) / (to - from)),
    1,
  ];
  const breaksU = inner(spline.spaces[0], domain.u0, domain.u1);
  const breaksV = inner(spline.spaces[1], domain.v0, domain.v1);
  const source = createSource(restrict(map, domain), { layout, size, breaksU, breaksV });
  return { source, domain, residual: spline.residual, scatter: spline.scatter };
}
