// Triangles for polygons that touch or cross themselves, as loops do within their tolerances. Ear clipping always ends,
// and uses each side once, so the mesh stays watertight even where a triangle has to be turned over.

/** `loops` lists the points of the outer polygon and then of each hole; `xy` holds their coordinates. */
export function clipEars(xy: readonly number[], loops: readonly (readonly number[])[]): number[] {
  const turn = (a: number, b: number, c: number): number =>
    (xy[2 * b] - xy[2 * a]) * (xy[2 * c + 1] - xy[2 * a + 1]) -
    (xy[2 * b + 1] - xy[2 * a + 1]) * (xy[2 * c] - xy[2 * a]);
  const apart = (a: number, b: number): number => Math.hypot(xy[2 * a] - xy[2 * b], xy[2 * a + 1] - xy[2 * b + 1]);
  const rightmost = (loop: readonly number[]): number => loop.reduce((a, b) => (xy[2 * b] > xy[2 * a] ? b : a));

  // Each hole, from right to left, is joined to the nearest corner that it can see.
  let ring = [...loops[0]];
  for (const hole of loops.slice(1).sort((a, b) => xy[2 * rightmost(b)] - xy[2 * rightmost(a)])) {
    const from = rightmost(hole);
    const sees = (k: number): boolean => {
      const [before, to, after] = [ring.at(k - 1)!, ring[k], ring[(k + 1) % ring.length]];
      const sides = [turn(before, to, from) >= 0, turn(to, after, from) >= 0];
      if (!(turn(before, to, after) > 0 ? sides[0] && sides[1] : sides[0] || sides[1])) return false;
      const blocks = (a: number, b: number): boolean =>
        turn(from, to, a) * turn(from, to, b) < 0 && turn(a, b, from) * turn(a, b, to) < 0;
      return ![ring, ...loops].some((loop) => loop.some((a, i) => blocks(a, loop.at(i - 1)!)));
    };
    const nearest = [...ring.keys()].sort((i, j) => apart(from, ring[i]) - apart(from, ring[j]));
    const [k, at] = [nearest.find(sees) ?? nearest[0], hole.indexOf(from)];
    ring = [...ring.slice(0, k + 1), ...hole.slice(at), ...hole.slice(0, at + 1), ...ring.slice(k)];
  }

  const triangles: number[] = [];
  const cornerAt = (k: number): [number, number, number] => [ring.at(k - 1)!, ring[k], ring[(k + 1) % ring.length]];
  const isEar = (k: number): boolean => {
    const [a, b, c] = cornerAt(k);
    const isInside = (p: number): boolean =>
      turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0 && apart(p, a) * apart(p, b) * apart(p, c) > 0;
    return turn(a, b, c) > 0 && !ring.some(isInside);
  };
  for (let k = 0, misses = 0; ring.length > 2; k = (k + 1) % ring.length) {
    if (misses === ring.length) {
      const areas = ring.map((_, i) => Math.abs(turn(...cornerAt(i))));
      k = areas.reduce((best, area, i) => (area < areas[best] ? i : best), 0);
    } else if (!isEar(k)) {
      misses++;
      continue;
    }
    triangles.push(...cornerAt(k));
    ring.splice(k, 1);
    misses = 0;
  }
  return triangles;
}
