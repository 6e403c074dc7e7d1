// Which part of the (s, t) plane a face covers. Only there, and in a margin round it, must a height field be regular.
import Delaunator from 'delaunator';
import type { Rect } from '../../../geometry/nurbs/nurbs.js';

/** A triangle between border samples spans a hole or a bay if it is this many times longer than most triangles. */
const GAP_RATIO = 1.5;
/** The share of the triangles that count as "most". */
const TYPICAL_SHARE = 0.95;

/** The least rectangle round places that stand two numbers each in a flat array. */
export function rectAround(places: Float64Array): Rect {
  let [u0, u1, v0, v1] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let k = 0; k < places.length; k += 2) {
    u0 = Math.min(u0, places[k]);
    u1 = Math.max(u1, places[k]);
    v0 = Math.min(v0, places[k + 1]);
    v1 = Math.max(v1, places[k + 1]);
  }
  return { u0, u1, v0, v1 };
}

/** Boxes, as those of a `BoxTree`, round each sample and each triangle of samples that lies on the face. */
export function coveringBoxes(places: Float64Array, border?: Uint8Array): Float64Array {
  const { u0, u1, v0, v1 } = rectAround(places);
  const square = places.map((x, k) => (k % 2 ? (x - v0) / (v1 - v0) : (x - u0) / (u1 - u0)));
  const { triangles } = new Delaunator(square);
  const all = Array.from({ length: triangles.length / 3 }, (_, k) => {
    const corners = [triangles[3 * k], triangles[3 * k + 1], triangles[3 * k + 2]];
    const [ss, ts] = [corners.map((c) => places[2 * c]), corners.map((c) => places[2 * c + 1])];
    const box = [Math.min(...ss), Math.min(...ts), 0, Math.max(...ss), Math.max(...ts), 0];
    const reach = Math.hypot((box[3] - box[0]) / (u1 - u0), (box[4] - box[1]) / (v1 - v0));
    return { box, reach, inner: border !== undefined && corners.some((c) => !border[c]) };
  });
  const inner = all.filter((triangle) => triangle.inner);
  const reaches = Float64Array.from(inner.length > 0 ? inner : all, ({ reach }) => reach).sort();
  const longest = (border ? 1 : 2) * GAP_RATIO * reaches[Math.floor(TYPICAL_SHARE * reaches.length)];
  const boxes = all.flatMap(({ box, reach, inner }) => (inner || reach <= longest ? box : []));
  for (let k = 0; k < places.length; k += 2) boxes.push(places[k], places[k + 1], 0, places[k], places[k + 1], 0);
  return Float64Array.from(boxes);
}
