// One trial of a fit: the source is sampled and pushed, a C2 spline over given knots is fitted to the samples by least
// squares, and is then polished in space.
import { distance, normalize, setVector, vectorAt } from '../../math/vec3.js';
import { findInterval } from '../../math/basis.js';
import { basisAt, combineGrid, fitGrid, SplineFitter, splineSpace, type Condition } from '../../math/least-squares.js';
import { breaksWithin } from '../chart/partition.js';
import { sideNodes } from '../grid/grid-layout.js';
import { pushContact, shareOf, type Chart, type Region } from '../../pn/model/region.js';
import { DU, DV, jetInCell, NODE_LENGTH, TWIST, VALUE } from '../../pn/model/spline.js';
import { evenly } from '../../geometry/parameters.js';
import type { Layout, Side } from '../../pn/sheet.js';
import { pinchNet } from '../source/pinch-net.js';
import type { Knots } from '../surface.js';
import { observer, observeTrim } from './observations.js';
import { canPolish, polish } from './polish.js';
import type { Target } from './target.js';

/** A fitted region, with the samples in its model space that it was fitted to. */
export interface SplineFit {
  readonly region: Region;
  readonly fitters: { readonly u: SplineFitter; readonly v: SplineFitter };
  readonly samples: Float64Array;
  readonly planes: Float64Array;
}

/** Three-point Gauss quadrature on [0, 1]: with it, the least squares on samples stand for those on the whole span. */
const GAUSS = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];
/** However few spans there are, a parameter is sampled in this many pieces. Fewer miss waves between the samples. */
const LEAST_PIECES = 6;
/** Pieces of one span. More cost every trial time; finer detail is left to the last check, which halves the span. */
const MOST_PIECES = 2;
/** The slope across a border is taken over this share of the first span. Less is truer, and amplifies rounding. */
const SLOPE_STEP = 0.02;
/** The weight of a border's position against that of a whole span. More holds it at the cost of the inside. */
const BORDER_WEIGHT = 0.15;
/** A slope with this weight is as good as interpolated. More only costs the equations digits. */
const STIFFEST = 100;

/** Into how many pieces a span is cut so that its samples resolve the source. */
export function piecesOf(
  knots: readonly number[],
  span: number,
  sourceBreaks: readonly number[],
  most = MOST_PIECES,
): number {
  const even = (LEAST_PIECES * (knots[span + 1] - knots[span])) / (knots[knots.length - 1] - knots[0]);
  const own = breaksWithin(sourceBreaks, knots[span], knots[span + 1]).length - 1;
  return Math.max(Math.ceil(even - 1e-6), Math.min(most, Math.ceil(own / 2)));
}

/** Samples in every span, and at each open end two more that give the border's position and the slope across it. */
function sampleParameters(
  knots: readonly number[],
  closed: boolean,
  sourceBreaks: readonly number[],
): { parameters: number[]; weights: number[] } {
  const parameters: number[] = [];
  const weights: number[] = [];
  const last = knots.length - 1;
  for (let span = 0; span < last; span++) {
    const count = piecesOf(knots, span, sourceBreaks);
    for (const start of evenly(knots[span], knots[span + 1], count).slice(0, -1)) {
      for (const [at, weight] of GAUSS) {
        parameters.push(start + (at * (knots[span + 1] - knots[span])) / count);
        weights.push(weight / count);
      }
    }
  }
  if (closed) return { parameters, weights };
  const inward = (end: number, next: number): number => knots[end] + SLOPE_STEP * (knots[next] - knots[end]);
  return {
    parameters: [knots[0], inward(0, 1), ...parameters, inward(last, last - 1), knots[last]],
    weights: [BORDER_WEIGHT, 0, ...weights, 0, BORDER_WEIGHT],
  };
}

/**
 * A wrong slope across a border turns the normal, and that moves the border sideways by the sphere's radius times the
 * angle: an error of order 3. Weighting the slope by that lever brings it down to the errors of order 4.
 */
function slopeWeight(
  chart: Chart,
  samples: Float64Array,
  shape: { rows: number; columns: number },
  side: Side,
): number {
  if (chart.model.name === 'isotropic') return STIFFEST;
  const inner = sideNodes(shape, side, 1);
  const lever = sideNodes(shape, side).reduce((most, node, k) => {
    const span = distance(vectorAt(samples, node), vectorAt(samples, inner[k])) / SLOPE_STEP;
    // Where the side ends in an apex, there is no span to turn.
    return span > 0 ? Math.max(most, Math.abs(samples[3 * node + 2]) / span) : most;
  }, 0);
  return Math.min(STIFFEST, BORDER_WEIGHT * lever * lever);
}

function sampleModel({ spline, breaksU, breaksV }: Region, us: readonly number[], vs: readonly number[]): Float64Array {
  const out = new Float64Array(3 * us.length * vs.length);
  let k = 0;
  for (const u of us) {
    const i = findInterval(breaksU, u);
    for (const v of vs) {
      const j = findInterval(breaksV, v);
      const jet = jetInCell(spline, i, j, shareOf(breaksU, i, u), shareOf(breaksV, j, v));
      for (let c = 0; c < 3; c++) out[k++] = jet[c];
    }
  }
  return out;
}

/** The C2 bicubic spline over `knots` that best fits the source. A fit over other knots is often the best start. */
export function fitSpline(target: Target, chart: Chart, layout: Layout, knots: Knots, previous?: Region): SplineFit {
  const { source } = target;
  const u = sampleParameters(knots.u, layout.closedU, source.breaksU);
  const v = sampleParameters(knots.v, layout.closedV, source.breaksV);
  const shape = { rows: u.parameters.length, columns: v.parameters.length };
  const samples = new Float64Array(3 * shape.rows * shape.columns);
  const planes = new Float64Array(samples.length);
  const polishing = !target.quick && canPolish(chart, layout, knots);
  const observations = polishing ? observeTrim(target, chart, knots) : [];
  const observe = observer(target, chart, knots);
  u.parameters.forEach((s, i) => {
    v.parameters.forEach((t, j) => {
      const contact = source.contact(s, t);
      const { a, planeNormal } = pushContact(chart, contact.point, contact.normal);
      setVector(samples, i * shape.columns + j, a);
      setVector(planes, i * shape.columns + j, normalize(planeNormal));
      const weight = u.weights[i] * v.weights[j];
      if (polishing && weight > 0) observations.push(...observe(s, t, contact, weight));
    });
  });

  // An error that the tolerance allows would turn an apex or a tip inside out.
  const tips = (source.tips ?? [])
    .map(({ side }) => side)
    .filter((side) => knots[side[0] as 'u' | 'v'].includes(Number(side[1])));
  const held = [...layout.pinched, ...tips];
  const fitterFor = (along: 'u' | 'v', { parameters, weights }: typeof u, closed: boolean): SplineFitter => {
    const conditions: Condition[] = weights.map((weight, k) => ({ of: { indices: [k], factors: [1] }, weight }));
    const last = parameters.length - 1;
    for (const [side, end, inner] of closed
      ? []
      : ([
          [`${along}0`, 0, 1],
          [`${along}1`, last, last - 1],
        ] as const)) {
      if (held.includes(side)) conditions.push({ of: { indices: [end], factors: [1] }, weight: STIFFEST ** 4 });
      conditions.push({
        of: { indices: [inner, end], factors: [1 / SLOPE_STEP, -1 / SLOPE_STEP] },
        weight: held.includes(side) ? STIFFEST ** 2 : slopeWeight(chart, samples, shape, side),
      });
    }
    return new SplineFitter(splineSpace(knots[along], 3, closed), parameters, conditions);
  };
  const fitters = { u: fitterFor('u', u, layout.closedU), v: fitterFor('v', v, layout.closedV) };
  const netShape = { rows: fitters.u.space.count, columns: fitters.v.space.count };
  const apexes = layout.pinched.map((side) => ({ side, node: sideNodes(shape, side)[0] }));
  const netFor = (values: Float64Array): Float64Array => {
    const net = fitGrid(fitters.u, fitters.v, values);
    for (const { side, node } of apexes) pinchNet(net, netShape, side, vectorAt(samples, node), vectorAt(planes, node));
    return net;
  };
  const starts = [
    samples,
    ...(polishing && previous && tips.length === 0 ? [sampleModel(previous, u.parameters, v.parameters)] : []),
  ].map(netFor);
  const net = polishing ? polish(starts, fitters.u.space, fitters.v.space, layout, held, observations) : starts[0];

  const nodes = new Float64Array(NODE_LENGTH * knots.u.length * knots.v.length);
  const at = (along: 'u' | 'v', closed: boolean, order: number): ReturnType<typeof basisAt>[] =>
    knots[along].map((t, k, all) => basisAt(fitters[along].space, closed && k === all.length - 1 ? all[0] : t, order));
  for (const [slot, orderU, orderV] of [
    [VALUE, 0, 0],
    [DU, 1, 0],
    [DV, 0, 1],
    [TWIST, 1, 1],
  ]) {
    const field = combineGrid(at('u', layout.closedU, orderU), at('v', layout.closedV, orderV), net, netShape.columns);
    for (let k = 0; 3 * k < field.length; k++) nodes.set(vectorAt(field, k), NODE_LENGTH * k + slot);
  }
  // Rounding must not open an apex.
  for (const { side, node } of apexes) {
    for (const k of sideNodes({ rows: knots.u.length, columns: knots.v.length }, side)) {
      nodes.set(vectorAt(samples, node), NODE_LENGTH * k + VALUE);
      nodes.set([0, 0, 0], NODE_LENGTH * k + (side[0] === 'u' ? DV : DU));
    }
  }
  const spline = { knotsU: knots.u, knotsV: knots.v, nodes, pinched: layout.pinched };
  const region = { model: chart.model, frame: chart.frame, spline, breaksU: knots.u, breaksV: knots.v, smooth: true };
  return { region, fitters, samples, planes };
}
