// The offset of one solid, in which the open faces stay where they are, and the wall between two such offsets.
import type { Range } from '../../../geometry/shapes.js';
import type { Brep } from '../../../topology/brep.js';
import type { BrepDraft } from '../../../topology/build-brep.js';
import { pickFaces } from '../../../topology/build/pick-faces.js';
import { largestGap } from '../../../topology/tolerances.js';
import { Flaw } from '../flaw.js';
import { wallBetween } from '../hollow/wall.js';
import { movingEdges } from '../local/edges.js';
import { moveLocally } from '../local/move-locally.js';
import { moveFaces } from '../move-faces.js';
import { buildVerified, verifyOffset } from '../verified.js';
import { firstOf, furthestStage, type BodyOptions, type Stage } from './stages.js';
import { thereAndBack } from './there-and-back.js';

/** @param depth The furthest that any offset of this wall goes on the side of `distance`. */
export function offsetSolid(
  part: Brep,
  distance: number,
  { join, tolerance, open }: BodyOptions,
  depth = distance,
): Brep {
  const offsetOf: Stage['offsetOf'] = ({ source }) => (open.has(source!) ? 0 : distance);
  const offsets = part.faces.map(offsetOf);
  const verified = (draft: BrepDraft): Brep => verifyOffset(draft, part, offsets, tolerance);
  const atOnce = (): Brep => moveFaces(part, offsets, tolerance, verified);
  if (join === 'sharp' && !offsets.includes(0)) return atOnce();

  const stageAt = (share: number): Stage => {
    const near = offsets.map((offset) => share * offset);
    return { draft: moveLocally(part, near, { join, tolerance: share * tolerance, depth }).draft, offsetOf };
  };
  const locally = (): Brep => verified(stageAt(1).draft);
  const inStages = (): Brep => {
    const { start, rest } = furthestStage(part, tolerance, stageAt);
    return moveFaces(start, rest, tolerance, verified);
  };
  // `moveFaces` would extend a riser as far as any other face, and so let it thin the wall.
  const hasRisers =
    offsets.includes(0) && [...movingEdges(part, offsets, join).values()].some(({ kind }) => kind === 'riser');
  if (join === 'round') return hasRisers ? locally() : firstOf([locally, inStages]);
  const pushed = (): Brep => thereAndBack(part, distance, open, tolerance);
  return firstOf(hasRisers ? [locally, pushed, atOnce] : [locally, atOnce, pushed]);
}

/** Throws a `Flaw` if the wall would fill an opening: a set of open faces that hang together. */
function requireOpenings(part: Brep, moved: Brep, open: ReadonlySet<number>): void {
  const { faces, shells, vertices, edges } = pickFaces(
    part,
    [...part.faces.keys()].filter((k) => open.has(part.faces[k].source!)),
  );
  const left = new Set(moved.faces.map(({ source }) => source));
  const filled = shells.find((shell) => !shell.some((face) => left.has(faces[face].source)));
  if (!filled) return;
  const { point } = vertices[edges[faces[filled[0]].loops[0][0].edge].start];
  throw new Flaw(
    'the wall fills an opening',
    filled.map((face) => faces[face].source!),
    point,
  );
}

export function hollowSolid(part: Brep, [from, to]: Range, options: BodyOptions): Brep {
  const { open, tolerance } = options;
  const [inner, outer] = [from, to].map((end) => {
    if (end === 0) return part;
    const moved = offsetSolid(part, end, options, end < 0 ? from : to);
    requireOpenings(part, moved, open);
    return moved;
  });
  return buildVerified(wallBetween(inner, outer, open, tolerance / 10 + 2 * largestGap(part)), part, tolerance);
}
