// The offset of one solid, in which the open faces stay where they are, and the wall between two such offsets.
import type { Range } from '../../../geometry/shapes.js';
import type { Brep } from '../../../topology/brep.js';
import type { BrepDraft } from '../../../topology/build-brep.js';
import { pickFaces } from '../../../topology/build/pick-faces.js';
import { largestGap } from '../../../topology/tolerances.js';
import { Flaw } from '../flaw.js';
import { facesAtRisers, requireThickByOpenings } from '../hollow/by-openings.js';
import { wallBetween } from '../hollow/wall.js';
import { moveLocally } from '../local/move-locally.js';
import { moveFaces } from '../move-faces.js';
import { buildVerified, verifyOffset } from '../verified.js';
import { firstOf, furthestStage, type BodyOptions, type Stage } from './stages.js';
import { thereAndBack } from './there-and-back.js';

/** How far tangent edges are bent, in distances, under a riser and along a pipe. More leaves slivers beside them. */
const STIFF_PLAY = 0.02;

/**
 * The ways to an offset, in the order in which they are tried.
 *
 * @param depth The furthest that any offset of this wall goes on the side of `distance`.
 */
function waysTo(part: Brep, distance: number, options: BodyOptions, depth: number): (() => Brep)[] {
  const { join, tolerance, open, effort } = options;
  const offsetOf: Stage['offsetOf'] = ({ source }) => (open.has(source!) ? 0 : distance);
  const offsets = part.faces.map(offsetOf);
  const hasRisers = offsets.includes(0) && facesAtRisers(part, offsets).size > 0;
  const verified = (draft: BrepDraft): Brep => {
    const moved = verifyOffset(draft, part, offsets, tolerance);
    if (hasRisers) requireThickByOpenings(part, moved, offsets, tolerance);
    return moved;
  };
  const atOnce = (): Brep => moveFaces(part, offsets, tolerance, verified, effort);
  if (join === 'sharp' && !offsets.includes(0)) return [atOnce];

  const stageAt = (share: number): Stage => {
    const near = offsets.map((offset) => share * offset);
    return { draft: moveLocally(part, near, { join, tolerance: share * tolerance, depth }).draft, offsetOf };
  };
  const locally = (): Brep => verified(stageAt(1).draft);
  const inStages = (): Brep => {
    const { start, rest } = furthestStage(part, tolerance, stageAt);
    return moveFaces(start, rest, tolerance, verified, effort, STIFF_PLAY);
  };
  if (join === 'round') return effort?.isHurried ? [locally] : [locally, inStages];
  const pushed = (): Brep => thereAndBack(part, distance, options, hasRisers ? STIFF_PLAY : undefined);
  // `moveFaces` makes no risers.
  const [second, third] = hasRisers ? [pushed, atOnce] : [atOnce, pushed];
  return effort?.isHurried ? [locally, second] : [locally, second, third];
}

export const offsetSolid = (part: Brep, distance: number, options: BodyOptions): Brep =>
  firstOf(waysTo(part, distance, options, distance));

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

/** An offset that is sound may yet make no wall, so the next way is then tried for the further one. */
export function hollowSolid(part: Brep, [from, to]: Range, options: BodyOptions): Brep {
  const { open, tolerance } = options;
  const waysOf = (end: number): (() => Brep)[] =>
    end === 0 ? [() => part] : waysTo(part, end, options, end < 0 ? from : to);
  const isInward = -from > to;
  const near = firstOf(waysOf(isInward ? to : from));
  return firstOf(
    waysOf(isInward ? from : to).map((way) => () => {
      const [inner, outer] = isInward ? [way(), near] : [near, way()];
      for (const moved of [inner, outer]) requireOpenings(part, moved, open);
      const draft = wallBetween(inner, outer, open, tolerance / 10 + 2 * largestGap(part));
      return buildVerified(draft, part, tolerance, to - from);
    }),
  );
}
