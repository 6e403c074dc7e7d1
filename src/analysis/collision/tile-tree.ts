// Finds the tiles whose part of the layer may hold a point. That part lies in what a box sweeps on its way from the
// tile's feet to their tips, which stays tight about a layer that is thick, slanted or converging, as one box would not.
import { boxAround, BoxTree } from '../../math/box-tree.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Tile } from './tiles.js';

/** Widens a tile's boxes, by this share of its radius, for what lies between its rays. */
const SLACK = 0.15;

/** Whether, for some t in [0, 1], the point is in the box that lies t of the way from the first to the second. */
function sweeps(feet: Float64Array, tips: Float64Array, at: number, point: Vec3): boolean {
  let from = 0;
  let to = 1;
  for (let c = 0; c < 6; c++) {
    // How far inside this face of the box the point is, at the two ends.
    const start = c < 3 ? point[c] - feet[at + c] : feet[at + c] - point[c - 3];
    const end = c < 3 ? point[c] - tips[at + c] : tips[at + c] - point[c - 3];
    if (start < 0 && end < 0) return false;
    if (start < 0) from = Math.max(from, start / (start - end));
    if (end < 0) to = Math.min(to, start / (start - end));
  }
  return from <= to;
}

export function tileFinder(tiles: readonly Tile[]): (point: Vec3) => Tile[] {
  const [feet, tips] = (['foot', 'tip'] as const).map((end) => {
    const boxes = new Float64Array(6 * tiles.length);
    tiles.forEach(({ rays }, k) => {
      const points = rays.map((ray) => ray[end]);
      boxes.set(boxAround(points, SLACK * Math.max(...points.map((point) => distance(point, points[4])))), 6 * k);
    });
    return boxes;
  });
  const tree = new BoxTree(feet);
  const nodeTips = tree.nodeBoxesFor(tips);
  return (point) => {
    const found: Tile[] = [];
    tree.search(
      (boxes, at) => sweeps(boxes, boxes === feet ? tips : nodeTips, at, point),
      (item) => void found.push(tiles[item]),
    );
    return found;
  };
}
