// Faces that pass through each other. Triangles that cross only raise the suspicion: it is settled by a point that lies
// on both true faces, clear of what they share. A crossing shallower than the mesh's tolerance may be missed, and so
// are faces that lie on one another, and a face that crosses itself.
import { projectToCurve, projectToSurface } from '../geometry/project.js';
import { normalAt } from '../geometry/surface.js';
import type { UV } from '../geometry/trim/pcurve.js';
import { BoxTree, triangleBoxes } from '../math/box-tree.js';
import { addScaled, cross, distance, dot, length, subtract, type Vec3 } from '../math/vec3.js';
import { meshBrep, type BrepMesh } from '../mesh/mesh-brep.js';
import { defaultTolerance } from '../mesh/tessellate.js';
import { placedWhole } from '../topology/assembly.js';
import type { Brep } from '../topology/brep.js';
import { insideFace } from '../topology/face-region.js';
import { cornersOf, nearestOnTriangle, pierce, uvOn } from './triangles.js';

/** Newton's method needs about four. One that has not settled by the bound is between surfaces that do not meet. */
const MAX_STEPS = 12;
/** Surfaces that meet at a smaller angle, in radians, only touch. */
const MIN_ANGLE = 1e-3;
/** The least depth of a crossing beside a shared edge or vertex, as a share of the mesh's tolerance. */
const DEPTH_SHARE = 0.02;

export interface Crossing {
  /** Indices of faces, rising. */
  readonly faces: readonly [number, number];
  readonly position: Vec3;
}

interface CrossingOptions {
  /** Of the mesh that is searched. By default 1/2000 of the size. */
  readonly tolerance?: number;
  /** The search ends at this many pairs of faces. */
  readonly limit?: number;
  /** A mesh of the Brep that is at hand, and the tree of its triangles. */
  readonly mesh?: BrepMesh;
  readonly triangles?: BoxTree;
}

/** Whether a point of two faces is no more than their meeting at an edge or a vertex, within its tolerance. */
function isAtJoint(
  { faces, edges, vertices }: Brep,
  pair: readonly number[],
  point: Vec3,
  sine: number,
  depth: number,
): boolean {
  const [mine, theirs] = pair.map((face) => faces[face].loops.flat().map(({ edge }) => edges[edge]));
  const corners = new Set(theirs.flatMap(({ start, end }) => [start, end]));
  const isNear = (gap: number, { tolerance }: { tolerance: number }): boolean => gap * sine <= depth + 3 * tolerance;
  return mine.some(
    (edge) =>
      [edge.start, edge.end].some((k) => corners.has(k) && isNear(distance(point, vertices[k].point), vertices[k])) ||
      (edge.curve && theirs.includes(edge) && isNear(projectToCurve(edge.curve, point).distance, edge)),
  );
}

/** A point near `point` at which two faces truly cross. */
function confirm(part: Brep, pair: readonly number[], places: UV[], point: Vec3, tolerance: number): Vec3 | undefined {
  const faces = pair.map((face) => part.faces[face]);
  for (let step = 0; step < MAX_STEPS; step++) {
    const feet = faces.map(({ surface }, k) => projectToSurface(surface, point, places[k]));
    places = feet.map(({ u, v }) => [u, v]);
    const [m, n] = faces.map(({ surface }, k) => normalAt(surface, ...places[k]));
    const [sine, cosine] = [length(cross(m, n)), dot(m, n)];
    if (!(sine > MIN_ANGLE)) return undefined;
    if (feet[0].distance + feet[1].distance < 1e-5 * tolerance) {
      const isOnBoth = faces.every((face, k) => insideFace(face, ...places[k]));
      return isOnBoth && !isAtJoint(part, pair, point, sine, DEPTH_SHARE * tolerance) ? point : undefined;
    }
    // The nearest point of both tangent planes.
    const [p, q] = [dot(subtract(feet[0].at.point, point), m), dot(subtract(feet[1].at.point, point), n)];
    point = addScaled(addScaled(point, m, (p - cosine * q) / sine ** 2), n, (q - cosine * p) / sine ** 2);
  }
  return undefined;
}

/** The pairs of faces that cross, each with one place where it does. */
export function findCrossings(brep: Brep, options: CrossingOptions = {}): Crossing[] {
  const { limit = Infinity, mesh = meshBrep(brep, options.tolerance ?? defaultTolerance(brep)) } = options;
  const part = placedWhole(brep);
  const tree = options.triangles ?? new BoxTree(triangleBoxes(mesh.positions, mesh.indices));
  const found = new Map<number, Crossing>();

  const crossingOf = (own: number, other: number): Vec3 | undefined => {
    const [mine, theirs] = [cornersOf(mesh, own), cornersOf(mesh, other)];
    const isShared = mine.map((a) => theirs.some((b) => a[0] === b[0] && a[1] === b[1] && a[2] === b[2]));
    for (let k = 0; k < 3; k++) {
      if (isShared[k] || isShared[(k + 1) % 3]) continue;
      const step = subtract(mine[(k + 1) % 3], mine[k]);
      const hit = pierce(theirs, mine[k], step);
      if (!hit || hit.t < 0 || hit.t > 1) continue;
      const point = addScaled(mine[k], step, hit.t);
      const places = [uvOn(mesh, own, nearestOnTriangle(mine, point).weights), uvOn(mesh, other, hit.weights)];
      const position = confirm(part, [mesh.faces[own], mesh.faces[other]], places, point, mesh.tolerance);
      if (position) return position;
    }
    return undefined;
  };

  for (let own = 0; own < mesh.faces.length && found.size < limit; own++) {
    tree.overlapping(tree.itemBoxes.subarray(6 * own, 6 * own + 6), (other) => {
      const key = mesh.faces[own] * part.faces.length + mesh.faces[other];
      if (mesh.faces[other] <= mesh.faces[own] || found.has(key)) return false;
      const position = crossingOf(own, other) ?? crossingOf(other, own);
      if (position) found.set(key, { faces: [mesh.faces[own], mesh.faces[other]], position });
      return found.size >= limit;
    });
  }
  return [...found.values()];
}
