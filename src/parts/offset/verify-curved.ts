// What the offset of a part with curved faces must pass. Crossings and distances are sampled, not proved.
import { curveAt, curveRange } from '../../geometry/curve.js';
import { safeRangeOf } from '../../geometry/offset-surface.js';
import { evenly } from '../../geometry/parameters.js';
import { projectToSurface } from '../../geometry/project.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { boxAround, BoxTree } from '../../math/box-tree.js';
import { addScaled, distance, dot, subtract, type Vec3 } from '../../math/vec3.js';
import { edgeUses, faceNumber } from '../../topology/adjacency.js';
import type { Brep, BrepFace } from '../../topology/brep.js';
import { faceBox, insideFace } from '../../topology/face-region.js';
import { Flaw } from './flaw.js';

/** Steps along each edge, and each way across each face. More see smaller collisions, and cost in proportion. */
const EDGE_STEPS = 32;
const FACE_STEPS = 16;

/** How far a point is in front of a face's surface, and whether its foot lies on the face. */
function heightOver(face: BrepFace, point: Vec3): { height: number; isOver(): boolean } {
  const { u0, u1, v0, v1 } = faceBox(face);
  const { u, v, at } = projectToSurface(face.surface, point, face.surface.kind && [(u0 + u1) / 2, (v0 + v1) / 2]);
  const height = dot(subtract(point, at.point), normalAt(face.surface, u, v));
  return { height: face.reversed ? -height : height, isOver: () => insideFace(face, u, v) };
}

function gridOf(face: BrepFace): UV[] {
  const { u0, u1, v0, v1 } = faceBox(face);
  return evenly(u0, u1, FACE_STEPS).flatMap((u) => evenly(v0, v1, FACE_STEPS).map((v): UV => [u, v]));
}

/** Without the grid's border, where the trim has to be followed furthest to tell a side. */
const innerGridOf = (face: BrepFace): UV[] =>
  gridOf(face).filter(
    (uv, k) =>
      [k % (FACE_STEPS + 1), Math.floor(k / (FACE_STEPS + 1))].every((i) => i % FACE_STEPS > 0) &&
      insideFace(face, ...uv),
  );

/** The boxes are widened by a fiftieth of their size, which covers the bulge of a face between its samples. */
function treeOf({ faces }: Brep, margin: number): BoxTree {
  const boxes = faces.flatMap((face) => {
    const points = gridOf(face).map((uv) => surfaceAt(face.surface, ...uv).point);
    const [x0, y0, z0, x1, y1, z1] = boxAround(points);
    return [...boxAround(points, margin + distance([x0, y0, z0], [x1, y1, z1]) / 50)];
  });
  return new BoxTree(Float64Array.from(boxes));
}

/** The first place where an edge of `moved` crosses a face, or `moved` is nearer than `offset` to one of `walls`. */
export function findCurvedFlaw(walls: Brep, moved: Brep, offset: number, tolerance: number): Flaw | undefined {
  const uses = edgeUses(moved);
  const numbers = (faces: number[]): number[] => faces.map((face) => faceNumber(moved, face));
  const facesOf = (edge: number): number[] => uses[edge].map(({ face }) => face);
  const [before, after] = [treeOf(walls, Math.abs(offset)), treeOf(moved, 0)];
  const intrusionAt = (point: Vec3, faces: number[], slack: number): Flaw | undefined => {
    const hit = before.overlapping(boxAround([point]), (k) => {
      const { height, isOver } = heightOver(walls.faces[k], point);
      return Math.abs(height) < Math.abs(offset) - slack && isOver();
    });
    return hit < 0
      ? undefined
      : new Flaw('it comes too near the part', [...numbers(faces), faceNumber(walls, hit)], point);
  };
  for (const [index, { curve, tolerance: gap }] of moved.edges.entries()) {
    const points = curve ? evenly(...curveRange(curve), EDGE_STEPS).map((t) => curveAt(curve, t).point) : [];
    const own = facesOf(index);
    const slack = tolerance + gap;
    for (const [k, b] of points.entries()) {
      const a = points[Math.max(0, k - 1)];
      const hit = after.overlapping(boxAround([a, b]), (face) => {
        if (own.includes(face)) return false;
        const [p, q] = [a, b].map((point) => heightOver(moved.faces[face], point).height);
        if (!((p < -slack && q > slack) || (q < -slack && p > slack))) return false;
        const { height, isOver } = heightOver(moved.faces[face], addScaled(a, subtract(b, a), p / (p - q)));
        return Math.abs(height) < Math.abs(p - q) / 2 && isOver();
      });
      const found =
        hit < 0 ? intrusionAt(b, own, slack) : new Flaw('faces run into each other', numbers([...own, hit]), b);
      if (found) return found;
    }
  }
  for (const [index, face] of moved.faces.entries()) {
    for (const uv of innerGridOf(face)) {
      const found = intrusionAt(surfaceAt(face.surface, ...uv).point, [index], tolerance);
      if (found) return found;
    }
  }
  return undefined;
}

/** A face that was left out, though its radius remains and some of its offset is clear of all the other faces. */
export function findSurvivor(
  part: Brep,
  dropped: readonly boolean[],
  offset: number,
  tolerance: number,
): Flaw | undefined {
  if (!dropped.includes(true)) return undefined;
  const tree = treeOf(part, Math.abs(offset));
  for (const [index, face] of part.faces.entries()) {
    const along = face.reversed ? -offset : offset;
    const { min } = safeRangeOf(face.surface, faceBox(face));
    if (!dropped[index] || (face.surface.kind !== 'cone' && along < (min ?? -Infinity) + tolerance)) continue;
    for (const uv of innerGridOf(face)) {
      const point = addScaled(surfaceAt(face.surface, ...uv).point, normalAt(face.surface, ...uv), along);
      const cover = tree.overlapping(boxAround([point]), (k) => {
        const { height, isOver } = heightOver(part.faces[k], point);
        return Math.abs(height) < Math.abs(offset) + (k === index ? -tolerance : tolerance) && isOver();
      });
      if (cover < 0) return new Flaw('a face loses its edges but does not vanish', [faceNumber(part, index)], point);
    }
  }
  return undefined;
}
