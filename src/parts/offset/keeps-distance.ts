// Whether a valid body is the offset of a part: it is nowhere too near, lies on the right side, does not fold, and
// lacks nothing. All of it is judged at samples, from both bodies, and apart from how the offset was made.
import { windingAbout } from '../../analysis/triangles.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import { addScaled, cross, dot, vectorAt, type Vec3 } from '../../math/vec3.js';
import { faceNumber } from '../../topology/adjacency.js';
import type { Clearance, FacePlace } from './clearance.js';
import { Flaw } from './flaw.js';

/** Samples of each face, and at most those of each edge. More see smaller faults, and cost in proportion. */
const [FACE_SAMPLES, EDGE_SAMPLES] = [48, 8];
/** How deep, in distances, a mitre may bury a point of the true offset. */
const DEEPEST_BURIAL = 2;

interface Sample {
  readonly face: number;
  readonly point: Vec3;
}

function pointOf({ part }: Clearance, { face, uv }: FacePlace): Vec3 {
  return surfaceAt(part.faces[face].surface, ...uv).point;
}

function samplesOf(body: Clearance): Sample[] {
  const seen = new Set<number>();
  const onEdges = body.part.faces.flatMap(({ loops }, face) =>
    loops.flat().flatMap(({ edge }) => {
      const line = body.mesh.edges[edge];
      const count = line.length / 3;
      const steps = seen.has(edge) ? 0 : Math.min(count, EDGE_SAMPLES);
      seen.add(edge);
      const pointAt = (k: number): Vec3 => vectorAt(line, Math.round((k * (count - 1)) / (steps - 1)));
      return Array.from({ length: steps > 1 ? steps : 0 }, (_, k) => ({ face, point: pointAt(k) }));
    }),
  );
  return [
    ...onEdges,
    ...body.samples(FACE_SAMPLES).map((place) => ({ face: place.face, point: pointOf(body, place) })),
  ];
}

/** Throws a `Flaw` unless `after` is the offset of `before` by a distance for each face. */
export function requireClearance(
  before: Clearance,
  after: Clearance,
  offsets: readonly number[],
  tolerance: number,
): void {
  const [part, moved] = [before.part, after.part];
  const most = offsets.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  const size = Math.abs(most);
  const limitOf = (face: number): number => Math.abs(offsets[face]);
  const tooNear = (own: number, other: number, point: Vec3): Flaw =>
    new Flaw('it comes too near the part', [faceNumber(moved, own), faceNumber(part, other)], point);

  const stays = new Set(offsets.flatMap((offset, face) => (offset === 0 ? [faceNumber(part, face)] : [])));
  const hasMoved = (face: number): boolean => !stays.has(faceNumber(moved, face));
  // A riser stands on the edge of an open face, and leads the faces beside it up to that edge.
  const given = new Set(part.faces.map(({ surface }) => surface));
  const isRiser = (face: number): boolean => !hasMoved(face) && !given.has(moved.faces[face].surface);
  const requireClear = (hit: number, point: Vec3, faces: [number, number]): void => {
    if (hit >= 0 && !after.reaches(point, size, isRiser)) throw tooNear(...faces, point);
  };
  for (const { face, point } of samplesOf(after)) {
    const hit = hasMoved(face) ? before.intruder(point, limitOf, size, tolerance + after.gaps[face]) : -1;
    requireClear(hit, point, [face, hit]);
  }
  for (const { face, point } of samplesOf(before)) {
    const limits = (other: number): number => (hasMoved(other) ? limitOf(face) : 0);
    const hit = offsets[face] === 0 ? -1 : after.intruder(point, limits, limitOf(face), tolerance + before.gaps[face]);
    requireClear(hit, point, [hit, face]);
  }

  after.mesh.faces.forEach((face, triangle) => {
    const { surface } = moved.faces[face];
    if (surface.kind || !surface.exact) return;
    const { min, max } = surface.exact.safeOffset;
    if ((min ?? -1) < 0 && (max ?? 1) > 0) return;
    const uv = after.middleOfTriangle(triangle);
    const { point, du, dv } = surfaceAt(surface, ...uv);
    if (dot(cross(du, dv), normalAt(surface, ...uv)) < 0)
      throw new Flaw('a face folds', [faceNumber(moved, face)], point);
  });
  if (part.solids.length === 0) return;

  // Beside a face that stays, an offset may pass out of the part, or be cut off.
  const isAtOpening = (point: Vec3): boolean =>
    stays.size > 0 && before.reaches(point, 2 * size, (face) => offsets[face] === 0);
  // What keeps its distance all over lies on one side, so one point tells for a shell.
  const samples = after.samples(1).filter((place) => hasMoved(place.face) && !isAtOpening(pointOf(after, place)));
  for (const shell of moved.shells) {
    const place = samples.find(({ face }) => shell.includes(face));
    if (place && windingAbout(before.mesh, pointOf(after, place)) > 0.5 !== most < 0) {
      throw new Flaw('it passes through the part', [faceNumber(moved, place.face)], pointOf(after, place));
    }
  }

  for (const place of before.samples(FACE_SAMPLES / 2)) {
    const { face, uv } = place;
    const { surface, reversed } = part.faces[face];
    if (offsets[face] === 0) continue;
    const point = addScaled(
      pointOf(before, place),
      normalAt(surface, ...uv),
      reversed ? -offsets[face] : offsets[face],
    );
    if (after.reaches(point, 2 * after.mesh.tolerance + tolerance + before.gaps[face], () => true)) continue;
    if (before.intruder(point, limitOf, size, tolerance / 100) >= 0 || isAtOpening(point)) continue;
    const isBuried = windingAbout(after.mesh, point) > 0.5 === most > 0;
    if (!isBuried || !after.reaches(point, DEEPEST_BURIAL * size, () => true)) {
      throw new Flaw('a part of it is missing', [faceNumber(part, face)], point);
    }
  }
}
