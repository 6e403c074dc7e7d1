import { add, distance, scale, type Vec3 } from '../../math/vec3.js';
import type { Tile } from './tiles.js';

/**
 * The hull of a ball about some feet and a ball about their tips. Unlike a box, it stays tight about a layer that is
 * thick, slanted or converging.
 */
export interface TileTree {
  readonly foot: Vec3;
  readonly tip: Vec3;
  readonly footRadius: number;
  readonly tipRadius: number;
  readonly tile?: Tile;
  readonly halves?: readonly [TileTree, TileTree];
}

/** Widens a tile's balls for what lies between its rays. */
const SLACK = 1.1;

function leafOf(tile: Tile): TileTree {
  const { foot, tip } = tile.rays[4];
  let footRadius = 0;
  let tipRadius = 0;
  for (const ray of tile.rays) {
    footRadius = Math.max(footRadius, SLACK * distance(ray.foot, foot));
    tipRadius = Math.max(tipRadius, SLACK * distance(ray.tip, tip));
  }
  return { foot, tip, footRadius, tipRadius, tile, halves: undefined };
}

function join(leaves: TileTree[]): TileTree {
  if (leaves.length === 1) return leaves[0];
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const { foot } of leaves) {
    for (let c = 0; c < 3; c++) {
      low[c] = Math.min(low[c], foot[c]);
      high[c] = Math.max(high[c], foot[c]);
    }
  }
  const widths = high.map((x, c) => x - low[c]);
  const axis = Math.max(0, widths.indexOf(Math.max(...widths)));
  leaves.sort((a, b) => a.foot[axis] - b.foot[axis]);
  const middle = leaves.length >> 1;
  const halves = [join(leaves.slice(0, middle)), join(leaves.slice(middle))] as const;
  const foot = scale(add(halves[0].foot, halves[1].foot), 0.5);
  const tip = scale(add(halves[0].tip, halves[1].tip), 0.5);
  let footRadius = 0;
  let tipRadius = 0;
  for (const leaf of leaves) {
    footRadius = Math.max(footRadius, distance(leaf.foot, foot) + leaf.footRadius);
    tipRadius = Math.max(tipRadius, distance(leaf.tip, tip) + leaf.tipRadius);
  }
  return { foot, tip, footRadius, tipRadius, tile: undefined, halves };
}

export const buildTileTree = (tiles: readonly Tile[]): TileTree => join(tiles.map(leafOf));

/** Whether, for some t in [0, 1], the point is in the ball that lies t of the way from the first to the second. */
function holds({ foot, tip, footRadius, tipRadius }: TileTree, point: Vec3): boolean {
  const growth = tipRadius - footRadius;
  let a = -growth * growth;
  let b = footRadius * growth;
  let c = -footRadius * footRadius;
  for (let k = 0; k < 3; k++) {
    const along = tip[k] - foot[k];
    const away = point[k] - foot[k];
    a += along * along;
    b += along * away;
    c += away * away;
  }
  return c <= 0 || a - 2 * b + c <= 0 || (b > 0 && b < a && b * b >= a * c);
}

/** Appends the tiles whose part of the layer may hold a point. */
export function tilesNear(tree: TileTree, point: Vec3, found: Tile[] = []): Tile[] {
  if (!holds(tree, point)) return found;
  if (tree.tile) found.push(tree.tile);
  else if (tree.halves) tilesNear(tree.halves[1], point, tilesNear(tree.halves[0], point, found));
  return found;
}
