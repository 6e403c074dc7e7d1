// The safe range holds on whole regions, and a CAD surface often bends far tighter just beyond its trim than within it.
// This cuts the parameters into rectangles that keep close to the trim wherever an offset would fold outside it.
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { evenly } from '../../geometry/parameters.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import { halveRect } from '../chart/partition.js';
import { UNIT_SQUARE } from '../source/source.js';
import { boundsOfMaterial, trimPointsIn } from '../source/trimmed.js';
import { foldsAt } from './measure.js';
import type { Target } from './target.js';

/** Halvings. Each brings a rectangle nearer to a slanted trim, and adds a seam. */
const MAX_DEPTH = 8;
/** Sample lines of a rectangle, each way. Fewer may miss a narrow bend. */
const LINES = 16;

const areaOf = (rects: readonly Rect[]): number => rects.reduce((sum, r) => sum + (r.u1 - r.u0) * (r.v1 - r.v0), 0);

/** Nothing if the trim keeps a place where an offset folds, or if no cut is called for. */
export function hugTrim({ source, offsets }: Target): Rect[] | undefined {
  const { trim } = source.layout;
  const whole = boundsOfMaterial(trim, UNIT_SQUARE);
  if (!trim || !whole || trimPointsIn(source, whole).some(({ contact }) => foldsAt(contact, offsets))) return undefined;
  let foldsWithin = false;
  const hug = (rect: Rect, depth: number): Rect[] => {
    const places = evenly(rect.u0, rect.u1, LINES).flatMap((u) => evenly(rect.v0, rect.v1, LINES).map((v) => [u, v]));
    const folded = places.filter(([u, v]) => foldsAt(source.contact(u, v), offsets));
    foldsWithin ||= folded.some(([u, v]) => insideTrim(trim, u, v));
    if (folded.length === 0 || foldsWithin || depth === MAX_DEPTH) return [rect];
    const [inU, inV] = (['u', 'v'] as const).map((along) =>
      halveRect(rect, along).flatMap((half) => boundsOfMaterial(trim, half) ?? []),
    );
    return (areaOf(inV) < areaOf(inU) ? inV : inU).flatMap((half) => hug(half, depth + 1));
  };
  const rects = hug(whole, 0);
  return rects.length > 1 && !foldsWithin ? rects : undefined;
}
