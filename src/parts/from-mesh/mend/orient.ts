// Winds triangles alike, parts the bodies that touch along an edge, and turns each closed piece out of its material.
import { placementAbout, pointToLocal } from '../../../geometry/placement.js';
import { TURN } from '../../../geometry/surface.js';
import { boxAround } from '../../../math/box-tree.js';
import { add, cross, dot, length, scale, subtract, type Vec3 } from '../../../math/vec3.js';
import { cornersOf, halvesOf, nextOf, previousOf, startOf, triangleOf, type PairedTriangles } from './half-edges.js';

/** In radians. Triangles that leave an edge closer together lie on each other. */
const COINCIDENT = 1e-5;

/**
 * The connected pieces, and for each triangle -1 if it is wound against most of its piece, or else 1. Across the
 * `twisted` half-edges a one-sided piece cannot be wound alike.
 */
export function findPieces(mesh: PairedTriangles): { pieces: number[][]; signs: Int8Array; twisted: number[] } {
  const { corners, twins } = mesh;
  const signs = new Int8Array(corners.length / 3);
  const pieces: number[][] = [];
  const twisted: number[] = [];
  for (let seed = 0; seed < signs.length; seed++) {
    if (signs[seed] !== 0) continue;
    const piece = [seed];
    signs[seed] = 1;
    for (const triangle of piece) {
      for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
        if (twins[half] < 0) continue;
        const other = triangleOf(twins[half]);
        const sign = corners[half] === corners[twins[half]] ? -signs[triangle] : signs[triangle];
        if (signs[other] === -sign) {
          twisted.push(half);
          continue;
        }
        if (signs[other] === 0) piece.push(other);
        signs[other] = sign;
      }
    }
    if (piece.reduce((sum, triangle) => sum + signs[triangle], 0) < 0)
      for (const triangle of piece) signs[triangle] *= -1;
    pieces.push(piece);
  }
  return { pieces, signs, twisted };
}

/**
 * Pairs what it can of the half-edges along edges that have more than two: first the two that one piece has there,
 * and then those with material between them.
 */
export function pairCrowded(mesh: PairedTriangles, crowded: readonly number[][]): void {
  const { corners, twins } = mesh;
  const { pieces, signs } = findPieces(mesh);
  const pieceOf = new Int32Array(signs.length);
  pieces.forEach((piece, k) => piece.forEach((triangle) => (pieceOf[triangle] = k)));
  for (const halves of crowded) {
    const origin = startOf(mesh, halves[0]);
    const frame = placementAbout(origin, subtract(startOf(mesh, nextOf(halves[0])), origin));
    const wings = halves.map((half) => {
      const [x, y] = pointToLocal(frame, startOf(mesh, previousOf(half)));
      // One that runs along the axis faces towards greater angles, and so ends a wedge of material.
      const ends = (corners[half] === corners[halves[0]]) === signs[triangleOf(half)] > 0;
      const angle = (Math.atan2(y, x) + TURN + (ends ? 1 : 1 + COINCIDENT)) % TURN;
      return { half, ends, angle, piece: pieceOf[triangleOf(half)] };
    });
    wings.sort((a, b) => a.angle - b.angle);
    for (const piece of [...new Set(wings.map((wing) => wing.piece)), undefined]) {
      const free = wings.filter((wing) => twins[wing.half] < 0 && (piece === undefined || wing.piece === piece));
      free.forEach((wing, k) => {
        const next = free[(k + 1) % free.length];
        if (!wing.ends && next.ends) twins[(twins[wing.half] = next.half)] = wing.half;
      });
    }
  }
}

/** How often the triangles wind round a point: the solid angle under which it sees them, in whole spheres. */
function windingAround(mesh: PairedTriangles, piece: readonly number[], signs: Int8Array, point: Vec3): number {
  let sum = 0;
  for (const triangle of piece) {
    const [a, b, c] = cornersOf(mesh, triangle).map((corner) => subtract(corner, point));
    const [p, q, r] = [length(a), length(b), length(c)];
    sum += signs[triangle] * Math.atan2(dot(a, cross(b, c)), p * q * r + dot(a, b) * r + dot(b, c) * p + dot(c, a) * q);
  }
  return sum / TURN;
}

/**
 * For each triangle, -1 if it must be turned round, and 0 if it is the back of a sheet that is drawn from both sides.
 * A closed piece that faces inwards is a void if it lies in one that faces outwards.
 */
export function outwardSigns(mesh: PairedTriangles, rounding: number): Int8Array {
  const { pieces, signs } = findPieces(mesh);
  const closed = pieces
    .filter((piece) => piece.every((triangle) => halvesOf(triangle).every((half) => mesh.twins[half] >= 0)))
    .map((piece) => {
      const origin = startOf(mesh, 3 * piece[0]);
      let [volume, area] = [0, 0];
      for (const triangle of piece) {
        const [a, b, c] = cornersOf(mesh, triangle);
        const normal = cross(subtract(b, a), subtract(c, a));
        volume += signs[triangle] * dot(subtract(a, origin), normal);
        area += length(normal);
      }
      const box = boxAround(piece.map((triangle) => cornersOf(mesh, triangle)).flat());
      return { piece, volume: Math.abs(volume) > 1e-3 * rounding * area ? volume : 0, box };
    });
  const turn = (one: (typeof closed)[0]): void => {
    for (const triangle of one.piece) signs[triangle] *= -1;
    one.volume *= -1;
  };
  const holds = (outer: (typeof closed)[0], { box, piece }: (typeof closed)[0]): boolean =>
    box.every((x, k) => (k < 3 ? x > outer.box[k] : x < outer.box[k])) &&
    Math.abs(windingAround(mesh, outer.piece, signs, scale(cornersOf(mesh, piece[0]).reduce(add), 1 / 3))) > 0.5;
  closed.sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume));
  for (const one of closed) {
    if (one.volume >= 0 || closed.some((outer) => outer.volume > 0 && holds(outer, one))) continue;
    // It is inside out, and so is all that it holds.
    for (const each of [one, ...closed.filter((inner) => holds(one, inner))]) turn(each);
  }
  for (const { piece } of closed.filter(({ volume }) => volume === 0)) keepOneSide(mesh, piece, signs);
  return signs;
}

/** Keeps those triangles of a closed piece without volume that are reached from the first without folding back. */
function keepOneSide(mesh: PairedTriangles, piece: readonly number[], signs: Int8Array): void {
  const normalOf = (triangle: number): Vec3 => {
    const [a, b, c] = cornersOf(mesh, triangle);
    return scale(cross(subtract(b, a), subtract(c, a)), signs[triangle]);
  };
  const front = new Set([piece[0]]);
  for (const triangle of front) {
    for (const half of halvesOf(triangle)) {
      const other = triangleOf(mesh.twins[half]);
      const [m, n] = [normalOf(triangle), normalOf(other)];
      if (dot(m, n) > (COINCIDENT - 1) * length(m) * length(n)) front.add(other);
    }
  }
  for (const triangle of piece) if (!front.has(triangle)) signs[triangle] = 0;
}
