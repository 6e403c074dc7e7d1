// Global collisions, which the safe range does not see: a point of the layer between a sheet and its offset that lies
// on two different normals.
import { GeometryError, requirePositive } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { addScaled, distance, dot, length, reject, subtract, type Vec3 } from '../../math/vec3.js';
import { evaluateCurve } from '../../geometry/nurbs/evaluate.js';
import { distinctKnots } from '../../math/knots.js';
import { parameterStep } from '../../pn/contact.js';
import { SIDES } from '../../construct/grid/grid-layout.js';
import { tileFinder } from './tile-tree.js';
import { rayAt, tileLayer, type Ray, type Tile } from './tiles.js';
import { clamp, evenly, subdivide } from '../../geometry/parameters.js';
import { requireFiniteOffset } from '../../pn/safe-offset.js';
import type { Sheet, Spot } from '../../pn/sheet.js';
import { insideTrim } from '../../geometry/trim/trim.js';

export interface CollisionOptions {
  /** An overlap shallower than this can be missed. Time grows as its inverse. By default 1e-3 of the size. */
  readonly tolerance?: number;
}

/** Two places of a sheet whose normals meet before either has passed the offset. */
export interface Collision {
  readonly at: Pick<Spot, 'u' | 'v' | 'position'>;
  readonly against: Pick<Spot, 'u' | 'v' | 'position'>;
  /** Where the two normals meet. */
  readonly position: Vec3;
  readonly tolerance: number;
}

const DEFAULT_TOLERANCE = 1e-3;
/** A point is located to this share of the size, which map coordinates still allow. */
const PRECISION = 1e-8;
/** The two sides of a seam overlap by about its gap. That gap is sampled, so this many are allowed. */
const SEAM_GAPS = 4;
/** The layer's side walls are probed at this many steps from the sheet to the offset. */
const WALL_STEPS = 8;
/** Rays along a trim, for each unit of length in the parameters. */
const TRIM_DENSITY = 128;
/** A tile is searched if a linear guess lands within this many of its widths from its centre; 0.5 is its border. */
const GUESS_REACH = 0.8;
const NEWTON_STEPS = 12;
/** The step of the differences in Newton's method, as a share of the tile. */
const DIFFERENCE_STEP = 1e-3;

const heightOver = (ray: Ray, point: Vec3): number => dot(subtract(point, ray.foot), ray.normal);

/** How the layer moves, at a height, from one ray to another. */
const moveAt = (height: number, from: Ray, to: Ray): Vec3 =>
  addScaled(subtract(to.foot, from.foot), subtract(to.normal, from.normal), height);

/** The ray of this tile, or near it, whose line passes through a point, unless that is the point's `own`. */
function otherRayThrough(
  sheet: Sheet,
  point: Vec3,
  isOwn: (ray: Ray) => boolean,
  { u0, u1, v0, v1, rays }: Tile,
): Ray | undefined {
  let ray = rays[4];
  let height = heightOver(ray, point);
  let miss = reject(subtract(point, ray.foot), ray.normal);
  let [s, t] = parameterStep({ du: moveAt(height, rays[1], rays[7]), dv: moveAt(height, rays[3], rays[5]) }, miss);
  if (Math.max(Math.abs(s), Math.abs(t)) > GUESS_REACH) return undefined;
  // Across a closure or an apex a tile holds the same ray under other parameters.
  if (rays.some(isOwn)) return undefined;
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const u = clamp(ray.u + clamp(s, -1, 1) * (u1 - u0), 0, 1);
    const v = clamp(ray.v + clamp(t, -1, 1) * (v1 - v0), 0, 1);
    if (Number.isNaN(u + v) || (step > 0 && u === ray.u && v === ray.v)) break;
    ray = rayAt(sheet, 0, u, v);
    if (isOwn(ray)) break;
    height = heightOver(ray, point);
    miss = reject(subtract(point, ray.foot), ray.normal);
    if (length(miss) <= PRECISION * sheet.size) return ray;
    const stepU = u < 0.5 ? DIFFERENCE_STEP : -DIFFERENCE_STEP;
    const stepV = v < 0.5 ? DIFFERENCE_STEP : -DIFFERENCE_STEP;
    const du = moveAt(height, ray, rayAt(sheet, 0, u + stepU * (u1 - u0), v));
    const dv = moveAt(height, ray, rayAt(sheet, 0, u, v + stepV * (v1 - v0)));
    [s, t] = parameterStep({ du, dv }, miss);
    s *= stepU;
    t *= stepV;
  }
  return undefined;
}

function trimRays(sheet: Sheet, offset: number): Ray[] {
  return (sheet.layout.trim ?? []).flat().flatMap((curve) => {
    const breaks = distinctKnots(curve.knots).values;
    const coarse = subdivide(breaks, 2).map((t) => evaluateCurve(curve, t).point);
    const run = coarse.reduce((sum, point, k) => sum + distance(point, coarse[Math.max(0, k - 1)]), 0);
    return subdivide(breaks, 1 + Math.floor((TRIM_DENSITY * run) / (breaks.length - 1))).map((t) => {
      const [u, v] = evaluateCurve(curve, t).point;
      return rayAt(sheet, offset, clamp(u, 0, 1), clamp(v, 0, 1));
    });
  });
}

/**
 * Looks for a place where the layer between a sheet and its offset overlaps itself: the offset runs into itself, as in
 * a narrow channel, or into a distant part of the sheet. The offset should lie in the safe range.
 *
 * A collision that is returned is real. Finding none is no proof: the layer's boundary is sampled, to the tolerance.
 *
 * @example
 * const collision = findCollision(surface, 3, { tolerance: 0.01 });
 */
export function findCollision(sheet: Sheet, offset: number, options: CollisionOptions = {}): Collision | undefined {
  requireFiniteOffset(offset);
  const tolerance = collisionTolerance(sheet, offset, options);
  if (offset === 0) return undefined;
  const { trim } = sheet.layout;
  const { tiles, rays } = tileLayer(sheet, offset, tolerance);
  const tilesNear = tileFinder(tiles);
  const gap = Math.max(sheet.seamGap, sheet.offset(offset, { allowFolds: true }).seamGap);
  const margin = SEAM_GAPS * gap + PRECISION * sheet.size;
  const nearby = Math.max(margin, Math.min(tolerance, DEFAULT_TOLERANCE * sheet.size));
  const ends = [offset, 0];
  const wall = evenly(offset, 0, WALL_STEPS);

  const probe = (own: Ray, heights: readonly number[]): Collision | undefined => {
    if (!insideTrim(trim, own.u, own.v)) return undefined;
    const isOwn = ({ foot }: Ray): boolean => distance(foot, own.foot) <= nearby;
    for (const height of heights) {
      const position = addScaled(own.foot, own.normal, height);
      for (const tile of tilesNear(position)) {
        if (own.u >= tile.u0 && own.u <= tile.u1 && own.v >= tile.v0 && own.v <= tile.v1) continue;
        const other = otherRayThrough(sheet, position, isOwn, tile);
        if (!other) continue;
        const depth = Math.abs(offset / 2) - Math.abs(heightOver(other, position) - offset / 2);
        if (depth <= margin || !insideTrim(trim, other.u, other.v)) continue;
        const [at, against] = [own, other].map(({ u, v, foot }) => ({ u, v, position: foot }));
        return { at, against, position, tolerance };
      }
    }
    return undefined;
  };

  const { closedU, closedV, pinched } = sheet.layout;
  const rims = SIDES.filter((side) => !(side[0] === 'u' ? closedU : closedV) && !pinched.includes(side));
  for (const ray of rays) {
    const onRim = rims.some((side) => (side[0] === 'u' ? ray.u : ray.v) === Number(side[1]));
    const collision = probe(ray, onRim ? wall : ends);
    if (collision) return collision;
  }
  for (const ray of trimRays(sheet, offset)) {
    const collision = probe(ray, wall);
    if (collision) return collision;
  }
  return undefined;
}

/** The tolerance to which `findCollision` works: by default 1e-3 of the size, or of the offset if that is larger. */
export function collisionTolerance(sheet: Sheet, offset: number, options: CollisionOptions = {}): number {
  const { tolerance = DEFAULT_TOLERANCE * Math.max(sheet.size, Math.abs(offset)) } = options;
  requirePositive('collision tolerance', tolerance);
  return tolerance;
}

/** Refuses an offset for which `findCollision` finds one. */
export function requireClearOffset(sheet: Sheet, offset: number, options?: CollisionOptions): void {
  const collision = findCollision(sheet, offset, options);
  if (!collision) return;
  const { at, against, position, tolerance } = collision;
  throw new GeometryError(
    'offset-collides',
    `The offset ${offset} runs into a distant part of the sheet, or of itself, near ${formatPoint(position)}: there ` +
      `the normals from ${formatPoint(at.position)} and ${formatPoint(against.position)} meet. Try a smaller offset. ` +
      `This check is sampled, to a tolerance of ${formatNumber(tolerance, 2)}.`,
    [{ position }, { position: at.position }, { position: against.position }],
  );
}
