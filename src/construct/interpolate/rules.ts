// The rules that give a pushed grid its tangents and twists: the default one, of order 4, and the published one.
import { add, scale, setVector, subtract, vectorAt } from '../../math/vec3.js';
import { estimateTangents, type Axes } from '../grid/differences.js';
import { sideNodes } from '../grid/grid-layout.js';
import { pushContact, type Chart } from '../../pn/model/region.js';
import { DU, DV, NODE_LENGTH, TWIST, VALUE, type ModelSpline } from '../../pn/model/spline.js';
import { intoPlane } from '../../pn/model/tangency.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import type { Side } from '../../pn/sheet.js';

/** A grid in a model space: at each node a point, and the normal of a tangent plane. */
interface PushedGrid {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
  readonly planes: Float64Array;
}

export function pushGrid(chart: Chart, { rows, columns, points, normals }: OrientedGrid): PushedGrid {
  const values = new Float64Array(points.length);
  const planes = new Float64Array(points.length);
  for (let k = 0; k < rows * columns; k++) {
    const { a, planeNormal } = pushContact(chart, vectorAt(points, k), vectorAt(normals, k));
    setVector(values, k, a);
    setVector(planes, k, planeNormal);
  }
  return { rows, columns, values, planes };
}

function assemble(
  axes: Axes,
  pinched: readonly Side[],
  fields: readonly (readonly [number, Float64Array])[],
): ModelSpline {
  const count = axes.u.knots.length * axes.v.knots.length;
  const nodes = new Float64Array(NODE_LENGTH * count);
  for (const [slot, field] of fields) {
    for (let k = 0; k < count; k++) for (let c = 0; c < 3; c++) nodes[NODE_LENGTH * k + slot + c] = field[3 * k + c];
  }
  return { knotsU: axes.u.knots, knotsV: axes.v.knots, nodes, pinched };
}

/** Tangents by differences, moved into the tangent planes, and twists as the mean of their cross differences. */
export function defaultRule(chart: Chart, pushed: PushedGrid, axes: Axes, pinched: readonly Side[]): ModelSpline {
  const { values, planes } = pushed;
  const count = pushed.rows * pushed.columns;
  const [du, dv] = (['u', 'v'] as const).map((along) => {
    const tangents = estimateTangents(values, axes, along);
    for (let k = 0; k < count; k++) {
      setVector(tangents, k, intoPlane(vectorAt(tangents, k), vectorAt(planes, k), chart.model.projection));
    }
    return tangents;
  });
  const ofDu = estimateTangents(du, axes, 'v');
  const ofDv = estimateTangents(dv, axes, 'u');
  const twists = new Float64Array(ofDu.length);
  for (let k = 0; k < twists.length; k++) twists[k] = (ofDu[k] + ofDv[k]) / 2;
  // All tangents that leave an apex lie in its tangent plane only if the twists there do.
  for (const side of pinched) {
    for (const k of sideNodes(pushed, side)) setVector(twists, k, vectorAt(side[0] === 'u' ? ofDu : ofDv, k));
  }
  return assemble(axes, pinched, [
    [VALUE, values],
    [DU, du],
    [DV, dv],
    [TWIST, twists],
  ]);
}

/**
 * The paper's rule, on the knots 0, 1, 2, …: the chord between a node's neighbours, or twice that to its one neighbour,
 * projected at right angles into the tangent plane. Its Coons patches have no twist.
 */
export function publishedRule(
  { rows, columns, values, planes }: PushedGrid,
  axes: Axes,
  tangentScale: number,
): ModelSpline {
  const tangents = (count: number, step: number, closed: boolean): Float64Array => {
    const out = new Float64Array(values.length);
    for (let k = 0; k < rows * columns; k++) {
      const at = Math.floor(k / step) % count;
      const before = at > 0 ? k - step : closed ? k + (count - 2) * step : k;
      const after = at < count - 1 ? k + step : closed ? k - (count - 2) * step : k;
      const chord = subtract(vectorAt(values, after), vectorAt(values, before));
      const raw = before === k || after === k ? add(chord, chord) : chord;
      setVector(out, k, scale(intoPlane(raw, vectorAt(planes, k)), tangentScale));
    }
    return out;
  };
  return assemble(
    axes,
    [],
    [
      [VALUE, values],
      [DU, tangents(rows, columns, axes.u.closed)],
      [DV, tangents(columns, 1, axes.v.closed)],
    ],
  );
}

/** Multiplies each node's tangents by its two numbers in `lengths`, and its twist by both. */
export function scaleTangents(spline: ModelSpline, lengths: ArrayLike<number>): ModelSpline {
  const nodes = spline.nodes.slice();
  for (let k = 0; 2 * k < lengths.length; k++) {
    for (let c = NODE_LENGTH * k; c < NODE_LENGTH * k + 3; c++) {
      nodes[c + DU] *= lengths[2 * k];
      nodes[c + DV] *= lengths[2 * k + 1];
      nodes[c + TWIST] *= lengths[2 * k] * lengths[2 * k + 1];
    }
  }
  return { ...spline, nodes };
}
