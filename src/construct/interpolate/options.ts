import { InputError, requirePositive } from '../../base/errors.js';
import { length } from '../../math/vec3.js';
import { requireChoice, type BuildOptions } from '../build-options.js';
import { sideNodes } from '../grid/grid-layout.js';
import type { Frame } from '../../pn/model/frame.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import type { Knots } from '../surface.js';

export interface InterpolateOptions extends BuildOptions {
  /** `'published'` follows the paper: its tangents, no twist, even knots and the input's own frame. */
  readonly rule?: 'auto' | 'published';
  /** Multiplies all tangents. By default 0.5 under the published rule, where 1 is the paper to the letter, else 1. */
  readonly tangentScale?: number;
  /** For each node, a further factor for both its tangents, or a pair for those along u and v. */
  readonly tangentLengths?: readonly (readonly (number | readonly [number, number])[])[];
  /** Untangles folds, then chooses the tangent lengths that minimise the ridge energy. */
  readonly optimize?: boolean;
  /** The gap allowed between regions, on the surface and on `offsets`. By default 1e-5 of the size. */
  readonly seamTolerance?: number;
  /** Keeps the frame of an earlier result, in one region. Needs `model`. With `knots`, an edit is then local. */
  readonly frame?: Frame;
  /** Keeps the knots of an earlier result. */
  readonly knots?: Knots;
}

const refuse = (message: string): InputError => new InputError('bad-option', message);

export function checkOptions(options: InterpolateOptions, grid: OrientedGrid): void {
  const { frame, knots, model = 'auto' } = options;
  requireChoice('rule', options.rule, ['auto', 'published']);
  if (options.tangentScale !== undefined) requirePositive('tangent scale', options.tangentScale);
  if (options.seamTolerance !== undefined) requirePositive('seam tolerance', options.seamTolerance);
  if (frame) {
    if (model === 'auto') throw refuse('A frame belongs to a model: pass the "model" of the same region with it.');
    requirePositive("frame's scale", frame.scale);
    requirePositive("length of the frame's axis", length(frame.axis));
    if (!Number.isFinite(length(frame.origin))) throw refuse("The frame's origin must be three finite numbers.");
  }
  for (const [name, values, count] of knots
    ? ([
        ['u', knots.u, grid.rows],
        ['v', knots.v, grid.columns],
      ] as const)
    : []) {
    if (values?.length !== count || !values.every((t, k) => Number.isFinite(t) && (k === 0 || t > values[k - 1]))) {
      throw refuse(`The knots along ${name} must be ${count} increasing numbers, one for each line of the grid.`);
    }
  }
  if (grid.layout.pinched.length > 0 && options.rule === 'published') {
    throw refuse('The published rule has no twists, so it cannot round off a collapsed row. Use the default rule.');
  }
}

/** Two factors for each node, or nothing if all are 1. */
export function tangentFactors(options: InterpolateOptions, grid: OrientedGrid): Float64Array | undefined {
  const { rows, columns, layout } = grid;
  const { tangentLengths } = options;
  const common = options.rule === 'published' ? 1 : (options.tangentScale ?? 1);
  if (!tangentLengths && common === 1) return undefined;
  const factors = new Float64Array(2 * rows * columns).fill(common);
  if (!tangentLengths) return factors;
  if (tangentLengths.length !== rows || tangentLengths.some((row) => row.length !== columns)) {
    throw refuse(`The tangent lengths must form a grid of ${rows} x ${columns}, as the points do.`);
  }
  tangentLengths.forEach((row, i) =>
    row.forEach((entry, j) => {
      for (let side = 0; side < 2; side++) {
        const factor = typeof entry === 'number' ? entry : entry?.[side];
        requirePositive(`tangent length at node [${i}][${j}]`, factor);
        factors[2 * (i * columns + j) + side] *= factor;
      }
    }),
  );
  // The last line of a closed grid is the first.
  for (const [closed, first, last] of [
    [layout.closedU, 'u0', 'u1'],
    [layout.closedV, 'v0', 'v1'],
  ] as const) {
    const starts = closed ? sideNodes(grid, first) : [];
    const ends = sideNodes(grid, last);
    starts.forEach((start, k) => factors.copyWithin(2 * ends[k], 2 * start, 2 * start + 2));
  }
  return factors;
}
