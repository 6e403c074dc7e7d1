// Whether a valid body is the offset of a part: it is nowhere too near, lies on the right side, does not fold, and
// lacks nothing. All of it is judged at samples, from both bodies, and apart from how the offset was made.
import { windingAbout } from '../../analysis/triangles.js';
import { projectToSurface } from '../../geometry/project.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import { addScaled, cross, dot, vectorAt, type Vec3 } from '../../math/vec3.js';
import { faceNumber } from '../../topology/adjacency.js';
import type { Clearance, FacePlace } from './clearance.js';
import { Flaw, requireNone, type Finding } from './flaw.js';

/** Samples of each face, and at most those of each edge. More see smaller faults, and cost in proportion. */
const [FACE_SAMPLES, EDGE_SAMPLES] = [48, 8];
/** Samples of each face where one would do, but may miss the face or lie where it is covered. */
const FEW_SAMPLES = 4;
/** The cosine above which two faces are parallel, at about 0.3°. */
const PARALLEL = 0.999985;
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

/** Both bodies, and what is asked of the second. */
interface Claim {
  readonly before: Clearance;
  readonly after: Clearance;
  readonly offsets: readonly number[];
  /** The offset of the greatest size. */
  readonly most: number;
  readonly tolerance: number;
  /** Whether a face of the second body stems from one that does not stay. */
  readonly hasMoved: (face: number) => boolean;
}

function requireApart({ before, after, offsets, most, tolerance, hasMoved }: Claim): void {
  const limitOf = (face: number): number => Math.abs(offsets[face]);
  // A riser stands on the edge of an open face, and leads the faces beside it up to that edge.
  const given = new Set(before.part.faces.map(({ surface }) => surface));
  const isRiser = (face: number): boolean => !hasMoved(face) && !given.has(after.part.faces[face].surface);
  const found = new Map<string, Finding>();
  const note = (own: number, other: number, position: Vec3): void => {
    if (own < 0 || other < 0 || found.has(`${own} ${other}`) || after.reaches(position, Math.abs(most), isRiser))
      return;
    found.set(`${own} ${other}`, { faces: [faceNumber(after.part, own), faceNumber(before.part, other)], position });
  };
  for (const { face, point } of samplesOf(after)) {
    if (!hasMoved(face)) continue;
    note(face, before.intruder(point, limitOf, Math.abs(most), tolerance + after.gaps[face]), point);
  }
  for (const { face, point } of samplesOf(before)) {
    if (offsets[face] === 0) continue;
    const limits = (other: number): number => (hasMoved(other) ? limitOf(face) : 0);
    note(after.intruder(point, limits, limitOf(face), tolerance + before.gaps[face]), face, point);
  }
  requireNone('it comes too near the part', [...found.values()]);
}

/** A spline that is not proved to be regular is asked at the middle of each of its triangles. */
function requireUnfolded({ after }: Claim): void {
  after.mesh.faces.forEach((face, triangle) => {
    const { surface } = after.part.faces[face];
    if (surface.kind || !surface.exact) return;
    const { min, max } = surface.exact.safeOffset;
    if ((min ?? -1) < 0 && (max ?? 1) > 0) return;
    const uv = after.middleOfTriangle(triangle);
    const { point, du, dv } = surfaceAt(surface, ...uv);
    if (dot(cross(du, dv), normalAt(surface, ...uv)) < 0) {
      throw new Flaw('a face folds', [faceNumber(after.part, face)], point);
    }
  });
}

/** Beside a face that stays, an offset may pass out of the part, or be cut off. */
const isAtOpening = ({ before, offsets, most }: Claim, point: Vec3): boolean =>
  offsets.includes(0) && before.reaches(point, 2 * Math.abs(most), (face) => offsets[face] === 0);

/** What keeps its distance all over lies on one side, so one point tells for a shell. */
function requireSide(claim: Claim): void {
  const { before, after, most, hasMoved } = claim;
  const samples = after.samples(FEW_SAMPLES);
  for (const shell of after.part.shells.map((faces) => new Set(faces))) {
    const place = samples.find(
      (each) => shell.has(each.face) && hasMoved(each.face) && !isAtOpening(claim, pointOf(after, each)),
    );
    if (place && windingAbout(before.mesh, pointOf(after, place)) > 0.5 !== most < 0) {
      throw new Flaw('it passes through the part', [faceNumber(after.part, place.face)], pointOf(after, place));
    }
  }
}

/** Where a place of the input moves to, or `excess` beyond, and the direction of its normal. */
function imageOf({ before, offsets }: Claim, place: FacePlace, excess = 0): { point: Vec3; normal: Vec3 } {
  const { surface, reversed } = before.part.faces[place.face];
  const normal = normalAt(surface, ...place.uv);
  const offset = offsets[place.face] + Math.sign(offsets[place.face]) * excess;
  return { point: addScaled(pointOf(before, place), normal, reversed ? -offset : offset), normal };
}

/** A face that runs parallel to the true offset of its source must lie on that. */
function requireOnOffset(claim: Claim): void {
  const { before, after, offsets, most, tolerance } = claim;
  for (const place of before.samples(FEW_SAMPLES).filter(({ face }) => offsets[face] !== 0)) {
    const { point, normal } = imageOf(claim, place);
    const number = faceNumber(before.part, place.face);
    const heights = after
      .facesNear(point, Math.abs(most) / 2, (face) => faceNumber(after.part, face) === number)
      .flatMap(({ face, uv }) => {
        const { surface } = after.part.faces[face];
        const { u, v, distance } = projectToSurface(surface, point, uv);
        const isParallel = Math.abs(dot(normal, normalAt(surface, u, v))) > PARALLEL;
        return isParallel && after.isOver(face, point, uv) ? [distance] : [];
      });
    const isOff = heights.length > 0 && Math.min(...heights) > tolerance + before.gaps[place.face];
    if (isOff && isExposed(claim, place)) throw new Flaw('it lies too far from the part', [number], point);
  }
}

/** Whether no face covers the image of a place or just touches it, as in a wall of no thickness, and no opening cuts it off. */
function isExposed(claim: Claim, place: FacePlace): boolean {
  const { before, offsets, most, tolerance } = claim;
  const { point } = imageOf(claim, place, tolerance + 2 * before.gaps[place.face]);
  const cover = before.intruder(point, (face) => Math.abs(offsets[face]), Math.abs(most), 0);
  if (cover >= 0 || isAtOpening(claim, point)) return false;
  // The image of a face passes right through a sliver, such as that at a knife edge.
  return before.part.solids.length === 0 || windingAbout(before.mesh, point) > 0.5 === most < 0;
}

/** Each point of the true offset lies on the result, or not far under a mitre. */
function requireComplete(claim: Claim): void {
  const { before, after, offsets, most, tolerance } = claim;
  for (const place of before.samples(FACE_SAMPLES / 2).filter(({ face }) => offsets[face] !== 0)) {
    const { point } = imageOf(claim, place);
    const isWithin = (radius: number): boolean => after.reaches(point, radius, () => true);
    if (isWithin(2 * after.mesh.tolerance + tolerance + before.gaps[place.face]) || !isExposed(claim, place)) continue;
    if (windingAbout(after.mesh, point) > 0.5 !== most > 0 || !isWithin(DEEPEST_BURIAL * Math.abs(most))) {
      throw new Flaw('a part of it is missing', [faceNumber(before.part, place.face)], point);
    }
  }
}

/** Throws a `Flaw` unless `after` is the offset of `before` by a distance for each face. */
export function requireClearance(
  before: Clearance,
  after: Clearance,
  offsets: readonly number[],
  tolerance: number,
): void {
  const most = offsets.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  const stays = new Set(offsets.flatMap((offset, face) => (offset === 0 ? [faceNumber(before.part, face)] : [])));
  const hasMoved = (face: number): boolean => !stays.has(faceNumber(after.part, face));
  const claim = { before, after, offsets, most, tolerance, hasMoved };
  requireApart(claim);
  requireUnfolded(claim);
  requireOnOffset(claim);
  if (before.part.solids.length === 0) return;
  requireSide(claim);
  requireComplete(claim);
}
