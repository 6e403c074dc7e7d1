import { dot, length, setVector, subtract, vectorAt } from '../../math/vec3.js';
import { evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import { combineGrid, combineRows, fitGrid, SplineFitter, splineSpace } from '../../math/least-squares.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { parameterStep } from '../../pn/contact.js';
import type { Axis } from '../grid/differences.js';
import { SIDES, sideNodes } from '../grid/grid-layout.js';
import { thinned } from '../knots.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { pinchNet } from './pinch-net.js';
import { createSource, onSide, apexNormal, restrict, UNIT_SQUARE, type SmoothMap, type Source } from './source.js';

/** An ordinary spline that follows a grid's shape but not its noise. */
export interface Smoothing {
  readonly source: Source;
  /** The part of the grid's parameters that the source covers. It is a little larger if the border is ragged. */
  readonly domain: Rect;
  /** The largest distance of a point from it, along the normal. */
  readonly residual: number;
  /** The root mean square of those distances. */
  readonly scatter: number;
  /** What is left is negligible or noise; otherwise the grid is too coarse to tell noise from shape. */
  readonly settled: boolean;
}

const DEGREE = 5;
/** A residual below this share of the tolerance is not worth more spans. */
const NEGLIGIBLE = 0.05;
/** The lines on which the number of spans across them is chosen. */
const TRIAL_LINES = 48;
const GROWTH = 1.35;
const MAX_SPANS = 250;

const degreeFor = ({ knots }: Axis): number => Math.min(DEGREE, knots.length - 1);
const fewestSpans = ({ knots, closed }: Axis): number => (closed ? Math.min(DEGREE + 1, knots.length - 1) : 1);

/** With more than about one coefficient for two nodes, a spline no longer averages. */
function mostSpans(axis: Axis): number {
  const nodes = axis.knots.length - (axis.closed ? 1 : 0);
  const coefficients = Math.max(Math.min(nodes, 8), Math.floor(nodes / 2));
  return Math.max(fewestSpans(axis), Math.min(MAX_SPANS, coefficients - (axis.closed ? 0 : degreeFor(axis))));
}

const grow = (axis: Axis, spans: number): number => Math.min(mostSpans(axis), Math.ceil(spans * GROWTH));

/** Spans that hold equally many nodes. */
function fitterFor(axis: Axis, spans: number): SplineFitter {
  const { knots } = axis;
  const breaks = Array.from({ length: spans + 1 }, (_, k) => {
    const at = (k * (knots.length - 1)) / spans;
    const node = Math.floor(at);
    return at === node ? knots[node] : knots[node] + (at - node) * (knots[node + 1] - knots[node]);
  });
  return new SplineFitter(splineSpace(breaks, degreeFor(axis), axis.closed), knots);
}

/** The number of spans along one parameter that predicts the points best, by generalised cross-validation. */
function chooseSpans(grid: OrientedGrid, along: 'u' | 'v', tolerance: number): { spans: number; settled: boolean } {
  const axis = grid.axes[along];
  const count = axis.knots.length;
  const lines = thinned(along === 'u' ? grid.columns : grid.rows, TRIAL_LINES);
  const nodes = axis.knots.flatMap((_, at) =>
    lines.map((k) => (along === 'u' ? at * grid.columns + k : k * grid.columns + at)),
  );
  const samples = new Float64Array(3 * nodes.length);
  nodes.forEach((node, k) => setVector(samples, k, subtract(vectorAt(grid.points, node), vectorAt(grid.points, 0))));
  let best = { spans: fewestSpans(axis), score: Infinity };
  for (let spans = best.spans; ; spans = grow(axis, spans)) {
    const fitter = fitterFor(axis, spans);
    const fitted = combineRows(fitter.values, fitter.solve(samples, 3 * lines.length), 3 * lines.length);
    let squares = 0;
    let largest = 0;
    nodes.forEach((node, k) => {
      const miss = dot(subtract(vectorAt(fitted, k), vectorAt(samples, k)), vectorAt(grid.normals, node));
      squares += miss * miss;
      largest = Math.max(largest, Math.abs(miss));
    });
    const freedom = count - (axis.closed ? 1 : 0) - fitter.space.count;
    if (largest < NEGLIGIBLE * tolerance) return { spans, settled: freedom > 0 || count <= 3 };
    const score = squares / freedom ** 2;
    if (score < best.score) best = { spans, score };
    if (spans === mostSpans(axis)) return { spans: best.spans, settled: best.spans < spans };
  }
}

function smooth(
  grid: OrientedGrid,
  spansU: number,
  spansV: number,
): { map: SmoothMap; residual: number; scatter: number; breaks: number[][] } {
  const inU = fitterFor(grid.axes.u, spansU);
  const inV = fitterFor(grid.axes.v, spansV);
  const origin = vectorAt(grid.points, 0);
  const net = fitGrid(
    inU,
    inV,
    grid.points.map((x, k) => x - origin[k % 3]),
  ).map((x, k) => x + origin[k % 3]);
  const shape = { rows: inU.space.count, columns: inV.space.count };
  for (const side of grid.layout.pinched) {
    const apex = vectorAt(grid.points, sideNodes(grid, side)[0]);
    const meridians = sideNodes(shape, side, 1).map((k) => subtract(vectorAt(net, k), apex));
    pinchNet(net, shape, side, apex, apexNormal(meridians, side));
  }
  const fitted = combineGrid(inU.values, inV.values, net, shape.columns);
  let [residual, squares] = [0, 0];
  for (let k = 0; 3 * k < fitted.length; k++) {
    const miss = dot(subtract(vectorAt(fitted, k), vectorAt(grid.points, k)), vectorAt(grid.normals, k));
    residual = Math.max(residual, Math.abs(miss));
    squares += miss * miss;
  }
  // A closed net repeats its first lines.
  const [wrapU, wrapV] = [inU, inV].map(({ space: { knots, degree, count } }) =>
    Array.from({ length: knots.length - degree - 1 }, (_, k) => ({ indices: [k % count], factors: [1] })),
  );
  const surface = {
    degreeU: inU.space.degree,
    degreeV: inV.space.degree,
    knotsU: inU.space.knots,
    knotsV: inV.space.knots,
    poles: combineGrid(wrapU, wrapV, net, shape.columns),
    weights: new Float64Array(wrapU.length * wrapV.length).fill(1),
  };
  return {
    map: (u, v) => evaluateNurbs(surface, u, v),
    residual,
    scatter: Math.sqrt((3 * squares) / fitted.length),
    breaks: [[...inU.space.breaks], [...inV.space.breaks]],
  };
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

export function smoothingSource(grid: OrientedGrid, tolerance: number): Smoothing {
  const { axes, layout, size } = grid;
  const u = chooseSpans(grid, 'u', tolerance);
  const v = chooseSpans(grid, 'v', tolerance);
  let best = smooth(grid, u.spans, v.spans);
  // A small feature can hide from the trial lines. More spans count only if they clearly help, as they cannot on noise.
  for (let [spansU, spansV] = [u.spans, v.spans]; best.residual > 0.8 * tolerance;) {
    if (spansU === mostSpans(axes.u) && spansV === mostSpans(axes.v)) break;
    [spansU, spansV] = [grow(axes.u, grow(axes.u, spansU)), grow(axes.v, grow(axes.v, spansV))];
    const finer = smooth(grid, spansU, spansV);
    if (finer.residual < 0.7 * best.residual) best = finer;
  }
  const domain = coveringDomain(grid, best.map, tolerance);
  const inner = (breaks: number[], from: number, to: number): number[] => [
    0,
    ...breaks.slice(1, -1).map((t) => (t - from) / (to - from)),
    1,
  ];
  const breaksU = inner(best.breaks[0], domain.u0, domain.u1);
  const breaksV = inner(best.breaks[1], domain.v0, domain.v1);
  return {
    source: createSource(restrict(best.map, domain), { layout, size, breaksU, breaksV }),
    domain,
    residual: best.residual,
    scatter: best.scatter,
    settled: u.settled && v.settled,
  };
}
