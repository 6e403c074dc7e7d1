// The layer between a sheet and its offset, cut into tiles that are flat to a tolerance.
import { InputError } from '../../base/errors.js';
import { addScaled, distance, scale, add, type Vec3 } from '../../math/vec3.js';
import type { Rect } from '../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../math/knots.js';
import type { Sheet } from '../../pn/sheet.js';

/** A point of a sheet, and the point of the offset over it. */
export interface Ray {
  readonly u: number;
  readonly v: number;
  readonly foot: Vec3;
  readonly normal: Vec3;
  readonly tip: Vec3;
}

/** A nearly flat piece of the layer between a sheet and its offset. */
export interface Tile extends Rect {
  /** Three rows of three: the corners, the middles of the sides and the centre. */
  readonly rays: readonly Ray[];
}

/** A tile may bulge by this many tolerances. Its rays stand half a tile apart, which leaves a quarter of that. */
const BULGE = 2;
/** The most that the unit normal changes along a tile: it catches an S-bend, whose middle lies on the chord. */
const MAX_TURN = 0.4;
/** The longest side of a tile as a share of the size, so that flat parts get rays too. */
const MAX_SIDE = 1 / 12;
/** Halvings of one patch, in either direction. Only a fold or an apex needs more. */
const MAX_DEPTH = 16;
/** Cuts beyond one tile a patch. They take about 2 kB each. */
const MAX_CUTS = 250_000;

export function rayAt(sheet: Sheet, offset: number, u: number, v: number): Ray {
  const foot = sheet.point(u, v);
  const normal = sheet.normal(u, v);
  return { u, v, foot, normal, tip: addScaled(foot, normal, offset) };
}

const bulge = (start: Vec3, middle: Vec3, end: Vec3): number => distance(middle, scale(add(start, end), 0.5));

/** Cuts the layer into tiles, each within one patch, and lists their rays once each. */
export function tileLayer(sheet: Sheet, offset: number, tolerance: number): { tiles: Tile[]; rays: Ray[] } {
  const tiles: Tile[] = [];
  const all: Ray[] = [];
  const known = new Map<number, Map<number, Ray>>();
  const ray = (u: number, v: number): Ray => {
    let line = known.get(u);
    if (!line) known.set(u, (line = new Map()));
    let found = line.get(v);
    if (!found) {
      line.set(v, (found = rayAt(sheet, offset, u, v)));
      all.push(found);
    }
    return found;
  };
  /** Above 1 where the line through three rays is too long or too bent. */
  const excess = (a: Ray, b: Ray, c: Ray): number =>
    Math.max(
      Math.max(bulge(a.foot, b.foot, c.foot), bulge(a.tip, b.tip, c.tip)) / (BULGE * tolerance),
      (distance(a.normal, b.normal) + distance(b.normal, c.normal)) / MAX_TURN,
      distance(a.foot, c.foot) / (MAX_SIDE * sheet.size),
    );
  let cuts = 0;
  const cut = (u0: number, u1: number, v0: number, v1: number, depth: number): void => {
    const u = (u0 + u1) / 2;
    const v = (v0 + v1) / 2;
    const f: Ray[] = [];
    for (const s of [u0, u, u1]) f.push(ray(s, v0), ray(s, v), ray(s, v1));
    const alongU = Math.max(excess(f[0], f[3], f[6]), excess(f[2], f[5], f[8]), excess(f[1], f[4], f[7]));
    const alongV = Math.max(excess(f[0], f[1], f[2]), excess(f[6], f[7], f[8]), excess(f[3], f[4], f[5]));
    if (depth === MAX_DEPTH || !(Math.max(alongU, alongV) > 1)) tiles.push({ u0, u1, v0, v1, rays: f });
    else if (++cuts > MAX_CUTS) {
      throw new InputError(
        'too-large',
        `Looking for collisions to a tolerance of ${tolerance} takes more than ${MAX_CUTS} pieces. Try a larger one.`,
      );
    } else if (alongU > alongV) {
      cut(u0, u, v0, v1, depth + 1);
      cut(u, u1, v0, v1, depth + 1);
    } else {
      cut(u0, u1, v0, v, depth + 1);
      cut(u0, u1, v, v1, depth + 1);
    }
  };
  for (const face of sheet.faces()) {
    const us = distinctKnots(face.knotsU).values;
    const vs = distinctKnots(face.knotsV).values;
    for (let i = 1; i < us.length; i++) for (let j = 1; j < vs.length; j++) cut(us[i - 1], us[i], vs[j - 1], vs[j], 0);
  }
  return { tiles, rays: all };
}
