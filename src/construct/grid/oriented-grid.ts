// Gives a grid what every construction needs: closures, parameters, and a unit normal at each node, all on one side.
import { InputError } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { add, angleBetween, cross, dot, length, normalize, setVector, vectorAt, type Vec3 } from '../../math/vec3.js';
import { differentiateGrid, estimateTangents, type Axes } from './differences.js';
import { enclosingBall } from '../../geometry/extent.js';
import { CREASE_ANGLE } from '../build-options.js';
import { sideNodes, weldGrid } from './grid-layout.js';
import { describeNode, nodeOf, toGrid, type Grid } from './grid.js';
import type { GridInput } from '../inputs.js';
import { chooseAxes } from '../knots.js';
import type { Layout, Side } from '../../pn/sheet.js';
import { apexNormal } from '../source/source.js';

/** A checked and welded grid with a unit normal at every node. */
export interface OrientedGrid extends Grid {
  readonly normals: Float64Array;
  /** The normals are the user's, and not estimated. */
  readonly normalsGiven: boolean;
  readonly layout: Layout;
  /** Parameters that suit the points. */
  readonly axes: Axes;
  readonly size: number;
  /** The furthest that welding moved a point. */
  readonly moved: number;
  readonly warnings: readonly string[];
}

/** `du × dv` at every node, not normalised. */
function areaVectors(du: Float64Array, dv: Float64Array): Float64Array {
  for (let k = 0; 3 * k < du.length; k++) setVector(du, k, cross(vectorAt(du, k), vectorAt(dv, k)));
  return du;
}

/** Normals of order 4 on smooth data, along rows × columns. */
function estimateNormals(grid: Grid, axes: Axes, pinched: readonly Side[]): Float64Array {
  const tangents = { u: estimateTangents(grid.points, axes, 'u'), v: estimateTangents(grid.points, axes, 'v') };
  // At an apex, the tangents of the lines that leave it span the tangent plane.
  const apexes = pinched.map((side) => {
    const meridians = sideNodes(grid, side).map((node) => vectorAt(side[0] === 'u' ? tangents.u : tangents.v, node));
    return apexNormal(meridians, side);
  });
  const normals = areaVectors(tangents.u, tangents.v);
  pinched.forEach((side, k) => sideNodes(grid, side).forEach((node) => setVector(normals, node, apexes[k])));
  for (let k = 0; 3 * k < normals.length; k++) {
    const area = vectorAt(normals, k);
    if (!(length(area) > 0)) {
      const position = vectorAt(grid.points, k);
      throw new InputError(
        'not-a-grid',
        `The row and the column through points${describeNode(grid, k)}, at ${formatPoint(position)}, run the same ` +
          'way, so there is no normal. Check the order of the points.',
        [{ node: nodeOf(grid, k), position }],
      );
    }
    setVector(normals, k, normalize(area));
  }
  return normals;
}

/** An area below this share of the squared size is rounding. */
const NO_AREA = 1e-12;

/** The side that most normals face. Refuses one that faces the other way and opposes a neighbour. */
function orientationOf(grid: Grid, normals: Float64Array, axes: Axes, size: number): 1 | -1 {
  const { rows, columns, points } = grid;
  const areas = areaVectors(differentiateGrid(points, axes, 'u', 3), differentiateGrid(points, axes, 'v', 3));
  const facing = (k: number): number => Math.sign(dot(vectorAt(areas, k), vectorAt(normals, k)));
  if (areas.every((x) => Math.abs(x) <= NO_AREA * size * size)) {
    throw new InputError('not-a-grid', 'The rows and the columns of the grid run the same way, so it has no area.');
  }
  let votes = 0;
  for (let k = 0; k < rows * columns; k++) votes += facing(k);
  const orientation = votes < 0 ? -1 : 1;
  for (let k = 0; k < rows * columns; k++) {
    if (facing(k) === orientation) continue;
    const [i, j] = nodeOf(grid, k);
    const neighbours = [i > 0 && k - columns, i + 1 < rows && k + columns, j > 0 && k - 1, j + 1 < columns && k + 1];
    const opposes = (other: number | false): boolean =>
      other !== false && facing(other) === orientation && dot(vectorAt(normals, k), vectorAt(normals, other)) < 0;
    if (!neighbours.some(opposes)) continue;
    const position = vectorAt(points, k);
    throw new InputError(
      'flipped-normal',
      `The normal normals${describeNode(grid, k)}, at ${formatPoint(position)}, points to the other side than its ` +
        'neighbours. Turn it round, or leave the normals out to have them estimated.',
      [{ node: [i, j], position }],
    );
  }
  return orientation;
}

/** Gives the nodes that are one point their mean normal, and returns the largest turn that takes. */
function weldNormals(grid: Grid, normals: Float64Array, nodes: readonly number[]): number {
  const mean = normalize(nodes.reduce((sum, node) => add(sum, vectorAt(normals, node)), [0, 0, 0] as Vec3));
  const turn = Math.max(...nodes.map((node) => angleBetween(mean, vectorAt(normals, node))));
  if (!(turn < CREASE_ANGLE)) {
    const position = vectorAt(grid.points, nodes[0]);
    throw new InputError(
      'creased',
      `The grid comes to a sharp tip at ${formatPoint(position)}: the normals there differ. No offset is smooth at a ` +
        'tip. Leave the collapsed row out, or give it one normal if the shape is round there.',
      [{ node: nodeOf(grid, nodes[0]), position }],
    );
  }
  for (const node of nodes) setVector(normals, node, mean);
  return turn;
}

/** Normals that welding turns by less than this, in radians, differed by rounding alone. */
const NOTABLE_TURN = 1e-5;

const oriented = new WeakSet<GridInput>();

/** Checks a grid, finds how it closes, and estimates its normals if it has none. Its own results pass as they are. */
export function orientGrid(input: GridInput, flip = false): OrientedGrid {
  if (oriented.has(input) && !flip) return input as OrientedGrid;
  const grid = toGrid(input);
  const { size } = enclosingBall(grid.points);
  const { moved, ...shape } = weldGrid(grid, size);
  const axes = chooseAxes(grid.points, grid, shape);
  const normals = grid.normals ?? estimateNormals(grid, axes, shape.pinched);
  let orientation: number = grid.normals ? orientationOf(grid, normals, axes, size) : 1;
  const heightFieldFacesDown = !grid.normals && normals.every((x, k) => k % 3 < 2 || x < 0);
  if (Boolean(flip) !== heightFieldFacesDown) {
    for (let k = 0; k < normals.length; k++) normals[k] = -normals[k];
    orientation = -orientation;
  }
  const pairs = (first: Side, last: Side): number[][] => {
    const ends = sideNodes(grid, last);
    return sideNodes(grid, first).map((node, k) => [node, ends[k]]);
  };
  const groups = [
    ...(shape.closedU ? pairs('u0', 'u1') : []),
    ...(shape.closedV ? pairs('v0', 'v1') : []),
    ...shape.pinched.map((side) => sideNodes(grid, side)),
  ];
  const turn = groups.reduce((most, nodes) => Math.max(most, weldNormals(grid, normals, nodes)), 0);
  const degrees = formatNumber((turn * 180) / Math.PI, 2);
  const result: OrientedGrid = {
    ...grid,
    normals,
    normalsGiven: grid.normals !== undefined,
    layout: { ...shape, orientation: orientation < 0 ? -1 : 1 },
    axes,
    size,
    moved,
    warnings:
      turn > NOTABLE_TURN
        ? [`Where the grid closes, normals of one point were averaged, which turned them by up to ${degrees}°.`]
        : [],
  };
  oriented.add(result);
  return result;
}

/** The same points with estimated normals, on the same side. Nothing where the points alone give none, as at a blunt tip. */
export function withoutNormals(grid: OrientedGrid): OrientedGrid | undefined {
  if (!grid.normalsGiven) return grid;
  const bare = { rows: grid.rows, columns: grid.columns, points: grid.points };
  try {
    const estimated = orientGrid(bare);
    return estimated.layout.orientation === grid.layout.orientation ? estimated : orientGrid(bare, true);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
