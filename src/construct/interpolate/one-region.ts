// The paper's construction in one chart: push the grid, choose knots, and give each node its tangents and twist.
import { GeometryError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { vectorAt } from '../../math/vec3.js';
import { describeNode, nodeOf } from '../grid/grid.js';
import { chooseAxes } from '../knots.js';
import type { Chart, Region } from '../../pn/model/region.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { evenly } from '../../geometry/parameters.js';
import { tangentFactors, type InterpolateOptions } from './options.js';
import { defaultRule, publishedRule, pushGrid, scaleTangents } from './rules.js';

/** Half the paper's tangent length: at full length its own example folds. */
const PUBLISHED_SCALE = 0.5;

/** The one region through all of a grid's nodes, in the given chart. */
export function regionThrough(grid: OrientedGrid, chart: Chart, options: InterpolateOptions): Region {
  const { rows, columns, layout } = grid;
  const pushed = pushGrid(chart, grid);
  const lost = pushed.values.findIndex((x) => !Number.isFinite(x));
  if (lost >= 0) {
    const node = Math.floor(lost / 3);
    const position = vectorAt(grid.points, node);
    throw new GeometryError(
      'no-frame',
      `The normal normals${describeNode(grid, node)}, at ${formatPoint(position)}, is the one that the ` +
        `${chart.model.name} model cannot hold in this frame. Leave the model, the rule and the frame to be chosen.`,
      [{ node: nodeOf(grid, node), position }],
    );
  }
  const published = options.rule === 'published';
  const knots =
    options.knots ??
    (published ? { u: evenly(0, rows - 1, rows - 1), v: evenly(0, columns - 1, columns - 1) } : undefined);
  const axes = knots
    ? { u: { knots: [...knots.u], closed: layout.closedU }, v: { knots: [...knots.v], closed: layout.closedV } }
    : chooseAxes(pushed.values, grid, layout);
  const spline = published
    ? publishedRule(pushed, axes, options.tangentScale ?? PUBLISHED_SCALE)
    : defaultRule(chart, pushed, axes, layout.pinched);
  const factors = tangentFactors(options, grid);
  return {
    model: chart.model,
    frame: chart.frame,
    spline: factors ? scaleTangents(spline, factors) : spline,
    breaksU: evenly(0, 1, rows - 1),
    breaksV: evenly(0, 1, columns - 1),
    smooth: false,
  };
}
