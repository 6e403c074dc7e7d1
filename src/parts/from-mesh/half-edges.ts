// Loose triangles become a surface: welded, wound alike, and each closed piece facing out of its material.
// Half-edge `3·t + c` runs from corner `c` of triangle `t` to the next.
import { InputError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { boxAround } from '../../math/box-tree.js';
import { cross, distance, dot, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { MeshInput } from './scene.js';
import { firstWithin } from './weld.js';

export interface HalfEdges {
  readonly points: Float64Array;
  /** The vertex at which each half-edge starts. */
  readonly corners: Int32Array;
  /** The half-edge that runs the other way, or -1 on a border. */
  readonly twins: Int32Array;
  /** The diagonal of the box around it. */
  readonly size: number;
  /** How far single precision may have moved a point from a plane through others. */
  readonly rounding: number;
}

/** Of the size. More closes wider cracks, and collapses more true edges. */
const WELD_SHARE = 5e-7;
/** Of the largest coordinate: a few steps of single precision. */
const ROUNDING_SHARE = 4e-7;

export const nextOf = (half: number): number => (half % 3 === 2 ? half - 2 : half + 1);
export const triangleOf = (half: number): number => Math.floor(half / 3);
export const halvesOf = (triangle: number): number[] => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2];
export const startOf = ({ points, corners }: Pick<HalfEdges, 'points' | 'corners'>, half: number): Vec3 =>
  vectorAt(points, corners[half]);

function pair(points: Float64Array, corners: Int32Array): Int32Array {
  const twins = new Int32Array(corners.length).fill(-1);
  const seen = new Map<number, number>();
  corners.forEach((a, half) => {
    const b = corners[nextOf(half)];
    const key = Math.min(a, b) * points.length + Math.max(a, b);
    const other = seen.get(key);
    if (other === undefined) return void seen.set(key, half);
    if (twins[other] >= 0) {
      const [position, end] = [vectorAt(points, a), vectorAt(points, b)];
      const message = `More than two triangles share the edge from ${formatPoint(position)} to ${formatPoint(end)}.`;
      throw new InputError('non-manifold', `${message} Separate the bodies there, or unite them.`, [{ position }]);
    }
    [twins[half], twins[other]] = [other, half];
  });
  return twins;
}

/** The connected pieces, and for each triangle whether it is wound against most of its piece. */
function findPieces(mesh: Pick<HalfEdges, 'points' | 'corners' | 'twins'>): { pieces: number[][]; signs: Int8Array } {
  const { corners, twins } = mesh;
  const signs = new Int8Array(corners.length / 3);
  const pieces: number[][] = [];
  for (let seed = 0; seed < signs.length; seed++) {
    if (signs[seed] !== 0) continue;
    const piece = [seed];
    signs[seed] = 1;
    for (const triangle of piece) {
      for (const half of halvesOf(triangle).filter((own) => twins[own] >= 0)) {
        const other = triangleOf(twins[half]);
        const sign = corners[half] === corners[twins[half]] ? -signs[triangle] : signs[triangle];
        if (signs[other] === -sign) {
          const position = startOf(mesh, half);
          throw new InputError('one-sided', `The mesh has only one side, as seen at ${formatPoint(position)}.`, [
            { position },
          ]);
        }
        if (signs[other] === 0) piece.push(other);
        signs[other] = sign;
      }
    }
    if (piece.reduce((sum, triangle) => sum + signs[triangle], 0) < 0)
      for (const triangle of piece) signs[triangle] *= -1;
    pieces.push(piece);
  }
  return { pieces, signs };
}

/** A closed piece that faces inwards is a void if one that faces outwards is around it, and else is turned round. */
function orient(points: Float64Array, corners: Int32Array): void {
  const mesh = { points, corners, twins: pair(points, corners) };
  const { pieces, signs } = findPieces(mesh);
  const closed = pieces
    .filter((piece) => piece.flatMap(halvesOf).every((half) => mesh.twins[half] >= 0))
    .map((piece) => {
      const volume = piece.reduce((sum, triangle) => {
        const [a, b, c] = halvesOf(triangle).map((half) => subtract(startOf(mesh, half), startOf(mesh, 3 * piece[0])));
        return sum + signs[triangle] * dot(a, cross(b, c));
      }, 0);
      return { piece, volume, box: boxAround(piece.flatMap(halvesOf).map((half) => startOf(mesh, half))) };
    });
  for (const { piece, box } of closed.filter(({ volume }) => volume < 0)) {
    const isVoid = closed.some(
      (outer) => outer.volume > 0 && box.every((x, k) => (k < 3 ? x > outer.box[k] : x < outer.box[k])),
    );
    if (!isVoid) for (const triangle of piece) signs[triangle] *= -1;
  }
  signs.forEach((sign, triangle) => sign < 0 && corners.subarray(3 * triangle, 3 * triangle + 3).reverse());
}

export function toHalfEdges({ positions, indices }: MeshInput): HalfEdges {
  const points = Float64Array.from(positions);
  const box = boxAround(
    Array.from(indices, (vertex) => {
      const point = vectorAt(points, vertex);
      if (point.every(Number.isFinite)) return point;
      throw new InputError('not-finite', `Vertex ${vertex} is missing, or has no finite position.`, [{ vertex }]);
    }),
  );
  const size = distance(vectorAt(box, 0), vectorAt(box, 1));
  const first = firstWithin(points, indices.length > 0 ? WELD_SHARE * size : 0);
  const kept: number[] = [];
  for (let k = 0; k + 2 < indices.length; k += 3) {
    const [a, b, c] = vectorAt(indices, k / 3).map((vertex) => first[vertex]);
    if (a !== b && b !== c && c !== a) kept.push(a, b, c);
  }
  if (kept.length === 0) throw new InputError('malformed', 'No triangle of the mesh has three distinct corners.');
  const corners = Int32Array.from(kept);
  orient(points, corners);
  const rounding = ROUNDING_SHARE * Math.max(size, ...box.map(Math.abs));
  return { points, corners, twins: pair(points, corners), size, rounding };
}
