// How large a Brep is, from samples of its edges and faces.
import { curveAt, curveBreaks } from '../geometry/curve.js';
import { evenly, subdivide } from '../geometry/parameters.js';
import { pointToWorld } from '../geometry/placement.js';
import { surfaceAt } from '../geometry/surface.js';
import { boxAround } from '../math/box-tree.js';
import { distance, vectorAt, type Vec3 } from '../math/vec3.js';
import { flatten } from './assembly.js';
import type { Brep, BrepFace } from './brep.js';
import { faceBox, insideFace, isStraight } from './face-region.js';

/** Steps along a curved edge, and each way across a face that may bulge past its edges. More cost time. */
const EDGE_STEPS = 16;
const FACE_STEPS = 8;

/** Planes, cylinders and cones are ruled, so their edges reach as far as they do. */
function bulgeOf(face: BrepFace, steps: number): Vec3[] {
  const { surface } = face;
  if (surface.kind && surface.kind !== 'sphere' && surface.kind !== 'torus') return [];
  const { u0, u1, v0, v1 } = faceBox(face);
  const [us, vs] = [evenly(u0, u1, steps), evenly(v0, v1, steps)].map((all) => all.slice(1, -1));
  return us.flatMap((u) => vs.filter((v) => insideFace(face, u, v)).map((v) => surfaceAt(surface, u, v).point));
}

function samplesOf({ vertices, edges, faces }: Brep): Vec3[] {
  // Among many faces each is small, and bulges little.
  const fineness = Math.min(1, 10 / Math.sqrt(faces.length));
  const along = edges.flatMap(({ curve }) => {
    if (!curve) return [];
    const breaks = curveBreaks(curve);
    const parts = isStraight(curve) ? 1 : Math.ceil((fineness * EDGE_STEPS) / (breaks.length - 1));
    return subdivide(breaks, parts)
      .slice(1, -1)
      .map((t) => curveAt(curve, t).point);
  });
  const across = faces.flatMap((face) => bulgeOf(face, Math.ceil(fineness * FACE_STEPS)));
  return [...vertices.map(({ point }) => point), ...along, ...across];
}

const boxes = new WeakMap<Brep, Float64Array>();

/**
 * The least x, y and z of a part or an assembly, and then the greatest. It is sampled, so a curved face may pass it by
 * a few hundredths of that face's size: where that matters, take the box of a mesh.
 */
export function brepBox(root: Brep): Float64Array {
  if (!boxes.has(root)) {
    const samples = new Map<Brep, Vec3[]>();
    const corners = flatten(root).flatMap(({ brep, placement }) => {
      if (!samples.has(brep)) samples.set(brep, samplesOf(brep));
      const box = boxAround(samples.get(brep)!.map((point) => pointToWorld(placement, point)));
      return [vectorAt(box, 0), vectorAt(box, 1)];
    });
    boxes.set(root, corners.length > 0 ? boxAround(corners) : new Float64Array(6));
  }
  return boxes.get(root)!;
}

/** The diagonal of `brepBox`. */
export const brepSize = (brep: Brep): number => distance(vectorAt(brepBox(brep), 0), vectorAt(brepBox(brep), 1));
