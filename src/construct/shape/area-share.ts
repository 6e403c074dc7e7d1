// How near a cell is to folding, as a smooth number that an optimiser can push on.
import { cross, length, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { contactInCell, type Region } from '../../pn/model/region.js';
import { NODE_LENGTH } from '../../pn/model/spline.js';
import type { AreaElements } from './area-elements.js';
import type { Index } from './freedom.js';

/** Twice the vector area of a quadrilateral, from its corners (0, 0), (0, 1), (1, 0) and (1, 1). */
const spanned = ([a, b, c, d]: readonly Vec3[]): Vec3 => cross(subtract(d, a), subtract(b, c));

const CORNERS = [
  [0, 0],
  [0, 1],
  [1, 0],
  [1, 1],
] as const;

/** The area that a cell's corners span, in the frame's unit. No change of tangents moves them. */
export const cornerArea = (region: Region, [i, j]: Index): number =>
  length(spanned(CORNERS.map(([s, t]) => contactInCell(region, i, j, s, t).point))) / (2 * region.frame.scale ** 2);

/**
 * A cell's area element as a share of the area that its corners span: about 1 on an even cell, and positive exactly
 * where the cell is regular.
 */
export function areaShare(
  region: Region,
  cell: Index,
  orientation: number,
): (areas: AreaElements, taper: number) => number {
  const perArea = orientation / cornerArea(region, cell);
  if (region.model.name === 'mirror') return (areas, taper) => (perArea * areas.surface) / taper;
  // The isotropic model has a singularity where its top view turns over. The area passes through infinity there, which would
  // push an optimiser away from the cure, so the singularity is multiplied out and the top view's area is watched as well.
  const { nodes, knotsV } = region.spline;
  const values = CORNERS.map(([s, t]) =>
    vectorAt(nodes, (NODE_LENGTH / 3) * ((cell[0] + s) * knotsV.length + cell[1] + t)),
  );
  const perTopView = 2 / spanned(values)[2];
  return (areas) => {
    const topView = perTopView * areas.topView;
    return Math.min(topView, perArea * areas.surface * (topView < 1 ? topView * topView * topView : 1));
  };
}

/** The penalty on a share below `margin`: smooth, 1 at a share of 0, and growing only linearly on a deep fold. */
export function foldPenalty(share: number, margin: number): number {
  const lack = 1 - share / margin;
  return lack <= 0 ? 0 : (2 * lack * lack) / (1 + lack);
}
